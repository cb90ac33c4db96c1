import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { count } from '../../src/db/queries.ts';
import { post, random } from './prose.ts';
import { type Account, api, CLI, percentile, type Rig, type Served, serve } from './rig.ts';

const RUNS = 3;
const MOST_REPLIES_A_SECOND = 4000;

const BASELINE = `
  import Koa from 'koa';
  const page = Buffer.from('</html>'.padStart(30 * 1024));
  new Koa().use((ctx) => { ctx.body = page; }).listen(process.env.PORT, '127.0.0.1');`;

interface Load {
  server: Served;
  status: number;
  /** Found in the body or the headers of every real response. */
  expected: string;
  /** Made afresh for each run. */
  requests(): string[];
  /** The topics that gain a post with each response. */
  fills?: number[];
  acknowledged?: number;
}

const get = (path: string, ...headers: string[]): string =>
  ['GET', path, '', 'Accept: text/html', ...headers].join('\t');
const send = (path: string, body: string, header: string): string => ['POST', path, body, header].join('\t');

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
    String(load.status),
    load.expected,
    file,
  ];
  const { stdout } = await promisify(execFile)('wrk', args);
  const [requests = 0, microseconds = 1, failed = 1] = /RESULT (.*)/.exec(stdout)?.[1]?.split(' ').map(Number) ?? [];
  if (failed > 0) throw new Error(`${failed} of ${requests} responses were not the real page with ${load.expected}.`);
  load.acknowledged = (load.acknowledged ?? 0) + requests;
  return (requests / microseconds) * 1e6;
}

interface Topic {
  id: number;
  lastPostId: number;
}

async function topicOf(server: Served, members: Account[], posts: number, categoryId = 1): Promise<Topic> {
  const author = (n: number): Account => members[n % members.length] as Account;
  const topic = await api<{ id: number; firstPostId: number }>(server, author(0), '/topics', {
    categoryId,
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

function readings(server: Served, members: Account[], topic: Topic, generated: number): Record<string, Load> {
  const page = `/t/${topic.id}/under-load`;
  const signedIn = (...headers: string[]): string[] =>
    members.map(({ cookie }) => get(page, `Cookie: ${cookie}`, ...headers));
  const anyTopic = (): string => get(`/t/${2 + Math.floor(random() * generated)}`);
  const ok = { server, status: 200 };
  return {
    'Topic page, guest': { ...ok, expected: `id="p${topic.lastPostId}"`, requests: () => [get(page)] },
    'Topic page, signed in': { ...ok, expected: 'Post reply', requests: () => signedIn() },
    'Topic page, signed in, compressed': {
      ...ok,
      expected: 'Content-Encoding: gzip',
      requests: () => signedIn('Accept-Encoding: gzip'),
    },
    'Random topic pages': {
      ...ok,
      expected: '<div class="prose"',
      requests: () => Array.from({ length: 50_000 }, anyTopic),
    },
  };
}

async function writings(server: Served, members: Account[], seconds: number): Promise<Record<string, Load>> {
  const [byApi, byForm] = [await topicOf(server, members, 1), await topicOf(server, members, 1)];
  const apart = await Promise.all(members.map((_, n) => topicOf(server, members, 1, 1 + (n % 8))));
  const tokens = await Promise.all(members.map((member) => formToken(server, member, byForm)));
  // No two are alike, since a repeated text would flatter the search index.
  const inTurn = (request: (member: Account, index: number) => string) => (): string[] =>
    Array.from({ length: MOST_REPLIES_A_SECOND * seconds }, (_, n) =>
      request(members[n % members.length] as Account, n % members.length),
    );
  const throughApi = (topics: Topic[]): Load => ({
    server,
    status: 201,
    expected: '"state":"published"',
    fills: topics.map(({ id }) => id),
    requests: inTurn(({ token }, n) =>
      send(
        `/api/v1/topics/${topics[n % topics.length]?.id}/posts`,
        JSON.stringify({ body: post().body }),
        `Authorization: Bearer ${token}`,
      ),
    ),
  });
  return {
    'Replies from 16 members': throughApi([byApi]),
    'Replies through the form': {
      server,
      status: 303,
      expected: 'Location: /p/',
      fills: [byForm.id],
      requests: inTurn(({ cookie }, n) => {
        const fields = new URLSearchParams({ _csrf: tokens[n] ?? '', _once: randomUUID(), body: post().body });
        return send(`/p/${byForm.lastPostId}/reply`, String(fields), `Cookie: ${cookie}`);
      }),
    },
    'Replies to 16 different topics': throughApi(apart),
  };
}

async function formToken(server: Served, { cookie }: Account, topic: Topic): Promise<string | undefined> {
  const page = await fetch(`${server.url}/t/${topic.id}`, { headers: { cookie } });
  return /name="_csrf" value="(.*?)"/.exec(await page.text())?.[1];
}

export async function throughput(
  { forum, env, members }: Rig,
  options: { workers: string; seconds: number; folder: string; only?: string },
): Promise<void> {
  const baseline = await serve(['--input-type=module', '-e', BASELINE]);
  const server = await serve([CLI, 'serve', '--workers', options.workers], env);
  const generated = (await count(forum.db('topics').whereNot('title', 'Under load'))) - 1;
  const loads = Object.entries<Load>({
    Baseline: { server: baseline, status: 200, expected: '</html>', requests: () => [get('/')] },
    ...readings(server, members, await topicOf(server, members, 20), generated),
    ...(await writings(server, members, options.seconds)),
  }).filter(([name]) => name === 'Baseline' || name.includes(options.only ?? ''));

  // The loads take turns, so that a slow spell of the machine falls on all alike. The first round warms up.
  const rates = loads.map((): number[] => []);
  for (let round = 0; round <= RUNS; round++) {
    for (const [index, [, load]] of loads.entries())
      rates[index]?.push(await run(load, options.seconds, options.folder));
  }
  await Promise.all([baseline.stop(), server.stop()]);
  for (const [name, { fills, acknowledged = 0 }] of loads) {
    const stored = fills && (await count(forum.db('posts').whereIn('topic_id', fills).whereNotNull('parent_id')));
    if ((stored ?? acknowledged) < acknowledged) throw new Error(`${name}: fewer are stored than were acknowledged.`);
  }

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
