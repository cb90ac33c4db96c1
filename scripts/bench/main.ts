// npm run bench -- [words] [throughput] [latency] [footprint] [strain] [options]. See docs/performance.md.
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { createConnection } from 'mysql2/promise';
import { startMariadb } from '../../test/support/mariadb.ts';
import { generate } from './generate.ts';
import { latencies } from './latency.ts';
import { type Rig, rigUp } from './rig.ts';
import { footprint, strain } from './strain.ts';
import { throughput } from './throughput.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    mysql: { type: 'boolean' },
    posts: { type: 'string', default: '1000000' },
    // Databases that generate.ts filled earlier, since filling takes longer than measuring.
    large: { type: 'string' },
    small: { type: 'string' },
    workers: { type: 'string', default: String(availableParallelism()) },
    seconds: { type: 'string', default: '5' },
    only: { type: 'string' },
  },
});

const wanted = (part: string): boolean => positionals.length === 0 || positionals.includes(part);
const folder = await mkdtemp(join(tmpdir(), 'folkmoot-bench-'));
const mariadb = values.mysql
  ? await startMariadb({ args: ['--innodb-buffer-pool-size=4G', '--innodb-log-file-size=1G'] })
  : null;
const rigs = new Map<string, Rig>();

async function generated(name: string, posts: number): Promise<string> {
  if (mariadb) {
    const connection = await createConnection(mariadb.url);
    await connection.query(`create database ${name}`).finally(() => connection.end());
  }
  const url = mariadb ? `${mariadb.url}/${name}` : `sqlite:${join(folder, name)}`;
  console.log(`Generating ${posts} posts…`);
  await generate(url, posts);
  return url;
}

async function rig(size: 'small' | 'large'): Promise<Rig> {
  const posts = Number(values.posts) / (size === 'small' ? 10 : 1);
  const ready = rigs.get(size) ?? (await rigUp(values[size] ?? (await generated(size, posts))));
  rigs.set(size, ready);
  return ready;
}

try {
  console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0]?.model}`);
  const options = { ...values, seconds: Number(values.seconds), folder };
  if (wanted('words')) await import('./words.ts');
  if (wanted('latency')) {
    const [small, large] = [
      await latencies(await rig('small'), values.only),
      await latencies(await rig('large'), values.only),
    ];
    console.log('Milliseconds at the 95th percentile');
    console.table(
      Object.fromEntries(Object.keys(large).map((name) => [name, { small: small[name], large: large[name] }])),
    );
  }
  if (wanted('footprint')) await footprint(await rig('large'));
  if (wanted('throughput')) await throughput(await rig('large'), options);
  // Last, because its purge takes topics out of the forum for good.
  if (wanted('strain')) await strain(await rig('large'), options);
} finally {
  for (const { forum } of rigs.values()) await forum.close();
  await mariadb?.remove();
  await rm(folder, { recursive: true, force: true });
}
