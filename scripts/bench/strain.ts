// Long work, and what readers feel while it runs.
import { execFile } from 'node:child_process';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { transact } from '../../src/db/connection.ts';
import { count } from '../../src/db/queries.ts';
import { actorOf } from '../../src/forum/access/actor.ts';
import { findMember } from '../../src/forum/store/members.ts';
import { startCheck } from '../../src/forum/words/trials.ts';
import { timePage } from './latency.ts';
import { random } from './prose.ts';
import { api, CLI, percentile, type Rig, type Served, serve } from './rig.ts';

const READERS = 4;
const PATIENCE_MS = 15 * 60_000;

interface Action {
  id: number;
  state: string;
}

async function until(finished: () => Promise<unknown>): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; !(await finished()); await sleep(200)) {
    if (Date.now() > deadline) throw new Error('The work did not finish.');
  }
}

async function whileReading(server: Served, work: () => Promise<unknown>): Promise<object> {
  const times: number[] = [];
  let working = true;
  const read = async (): Promise<void> => {
    for (; working; await sleep(50)) times.push(await timePage(server.url + (random() < 0.5 ? '/' : '/c/2')));
  };
  const readers = Array.from({ length: READERS }, read);
  const started = performance.now();
  const seconds = await work()
    .then(() => (performance.now() - started) / 1000)
    .finally(() => {
      working = false;
    });
  await Promise.all(readers);
  return {
    seconds: Number(seconds.toFixed(1)),
    'readers’ p99 ms': Math.round(percentile(times, 0.99)),
    reads: times.length,
  };
}

export async function strain(
  { forum, env, admin }: Rig,
  options: { workers: string; folder: string; only?: string },
): Promise<void> {
  const { db } = forum;
  const server = await serve([CLI, 'serve', '--workers', options.workers], env);
  const act = async (path: string, body: object): Promise<number> => {
    const { id } = await api<Action>(server, admin, `/mod${path}`, body);
    await until(async () => /^(un)?done$/.test((await api<Action>(server, admin, `/mod/actions/${id}`)).state));
    return id;
  };
  let deletion = 0;
  const works: Record<string, () => Promise<unknown>> = {
    'Delete all topics': async () => {
      deletion = await act('/topic-deletions', { filter: { all: true } });
    },
    'Delete all topics: undo': () => act(`/actions/${deletion}/undo`, {}),
    'Check a rule against every post': async () => {
      const actor = actorOf(await forum.site(), await findMember(db, admin.id));
      const id = await transact(db, (trx) =>
        startCheck(trx, actor, [{ pattern: 'garden*', action: 'censor', match: 'normal', replacement: null }]),
      );
      await until(() => db('word_checks').where({ id }).whereNotNull('finished_at').first('id'));
    },
    Backup: async () => {
      const file = join(options.folder, 'backup');
      await promisify(execFile)(process.execPath, [CLI, 'backup', file], { env: { ...process.env, ...env } });
      await rm(file);
    },
    'Purge the smallest category’s topics': async () => {
      await act('/topic-deletions', { filter: { categoryId: 10 } });
      await act('/purges', { all: true });
    },
  };
  const results: Record<string, object> = {};
  for (const [name, work] of Object.entries(works)) {
    if (name.includes(options.only ?? '')) results[name] = await whileReading(server, work);
  }
  await server.stop();
  console.log(`Long work, with --workers ${options.workers} and ${READERS} readers`);
  console.table(results);
}

export async function footprint({ forum, env, members }: Rig): Promise<void> {
  const starts: number[] = [];
  for (let n = 0; n < 3; n++) {
    const server = await serve([CLI, 'serve'], env);
    starts.push(server.startupMs);
    await server.stop();
  }
  const server = await serve([CLI, 'serve'], env);
  const ids: number[] = await forum.db('topics').where({ standing: 'live' }).orderBy('id', 'desc').pluck('id');
  const crawled = ids.length;
  const people = await count(forum.db('members'));
  const crawl = async (): Promise<void> => {
    for (let id = ids.pop(); id; id = ids.pop()) {
      // Some are read again, which admits them to the caches until those are full.
      for (let visits = id % 20 < 2 ? 3 : 1; visits > 0; visits--) {
        await timePage(`${server.url}/t/${id}`, id % 10 === 0 ? members[0] : undefined);
      }
      if (id % 20 === 0) await timePage(`${server.url}/u/member${1 + (id % people)}`);
      if (id % 20 === 1) await timePage(`${server.url}/?page=${1 + (id % 200)}`);
    }
  };
  await Promise.all(Array.from({ length: READERS }, crawl));
  const resident = Number(/VmRSS:\s*(\d+)/.exec(await readFile(`/proc/${server.pid}/status`, 'utf8'))?.[1]) / 1024;
  await server.stop();
  console.log(
    `First page ${Math.round(percentile(starts, 0.5))} ms after starting; ${Math.round(resident)} MB resident after crawling ${crawled} topics.`,
  );
}
