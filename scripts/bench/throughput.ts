import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { count } from '../../src/db/queries.ts';
import { post, random } from './prose.ts';
import { type Account, api, CLI, percentile, type Rig, type Served, serve } from './rig.ts';

const RUNS = 3;

const BASELINE = `
  import Koa from 'koa';
  const page = Buffer.from('</html>'.padStart(30 * 1024));
  new Koa().use((ctx) => { ctx.body = page; }).listen(process.env.PORT, '127.0.0.1');`;

interface Load {
  server: Served;
  /** Found in every real response. */
  expected: string;
  /** Made afresh for each run. */
  requests(): string[];
  acknowledged?: number;
}

const get = (path: string, header = 'Accept: text/html'): string => `GET\t${path}\t${header}\t`;

async function run(load: Load, seconds: number, folder: string): Promise<number> {
  const file = join(folder, 'requests');
  await writeFile(file, `${load.requests().join('\n')}\n`);
  const args = [
    '-t1',
    '-c16',
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    'scripts/bench/wrk.lua',
    load.server.url,
    '--',
    load.expected,
    file,
  ];
  const { stdout } = await promisify(execFile)('wrk', args);
  const [requests = 0, microseconds = 1, failed = 1] = /RESULT (.*)/.exec(stdout)?.[1]?.split(' ').map(Number) ?? [];
  if (failed > 0) throw new Error(`${failed} of ${requests} responses were not the real page with ${load.expected}.`);
  load.acknowledged = (load.acknowledged ?? 0) + requests;
  return (requests / microseconds) * 1e6;
}

async function topicOf(server: Served, members: Account[], posts: number): Promise<{ id: number; lastPostId: number }> {
  const author = (n: number): Account => members[n % members.length] as Account;
  const topic = await api<{ id: number; firstPostId: number }>(server, author(0), '/topics', {
    categoryId: 1,
    title: 'Under load',
    body: post().body,
  });
  const ids = [topic.firstPostId];
  for (let n = 1; n < posts; n++) {
    const reply = { body: post().body, parentId: ids[Math.floor(random() * n)] };
    ids.push((await api<{ id: number }>(server, author(n), `/topics/${topic.id}/posts`, reply)).id);
  }
  return { id: topic.id, lastPostId: ids.at(-1) ?? 0 };
}

export async function throughput(
  { forum, env, members }: Rig,
  options: { workers: string; seconds: number; folder: string; only?: string },
): Promise<void> {
  const baseline = await serve(['--input-type=module', '-e', BASELINE]);
  const server = await serve([CLI, 'serve', '--workers', options.workers], env);
  const [read, answered] = [await topicOf(server, members, 20), await topicOf(server, members, 1)];
  const generated = (await count(forum.db('topics').whereNot('title', 'Under load'))) - 1;
  const [page, lastPost] = [`/t/${read.id}/under-load`, `id="p${read.lastPostId}"`];

  const replies: Load = {
    server,
    expected: '"state":"published"',
    requests: () =>
      members.map(
        ({ token }) =>
          `POST\t/api/v1/topics/${answered.id}/posts\tAuthorization: Bearer ${token}\t${JSON.stringify({ body: post().body })}`,
      ),
  };
  const loads = Object.entries<Load>({
    Baseline: { server: baseline, expected: '</html>', requests: () => [get('/')] },
    'Topic page, guest': { server, expected: lastPost, requests: () => [get(page)] },
    'Topic page, signed in': {
      server,
      expected: 'Post reply',
      requests: () => members.map(({ cookie }) => get(page, `Cookie: ${cookie}`)),
    },
    'Random topic pages': {
      server,
      expected: '<div class="prose"',
      requests: () => Array.from({ length: 50_000 }, () => get(`/t/${2 + Math.floor(random() * generated)}`)),
    },
    'Replies from 16 members': replies,
  }).filter(([name]) => name === 'Baseline' || name.includes(options.only ?? ''));

  // The loads take turns, so that a slow spell of the machine falls on all alike. The first round warms up.
  const rates = loads.map((): number[] => []);
  for (let round = 0; round <= RUNS; round++) {
    for (const [index, [, load]] of loads.entries())
      rates[index]?.push(await run(load, options.seconds, options.folder));
  }
  await Promise.all([baseline.stop(), server.stop()]);
  const stored = await count(forum.db('posts').where({ topic_id: answered.id }));
  if (stored <= (replies.acknowledged ?? 0)) throw new Error('Fewer replies are stored than were acknowledged.');

  const medians = rates.map((each) => percentile(each.slice(1), 0.5));
  console.log(`Requests a second, median of ${RUNS} runs of ${options.seconds} s, with --workers ${options.workers}`);
  console.table(
    Object.fromEntries(
      loads.map(([name], index) => {
        const rate = medians[index] ?? 0;
        return [name, { rate: Math.round(rate), 'of baseline': `1/${((medians[0] ?? 0) / rate).toFixed(1)}` }];
      }),
    ),
  );
}
