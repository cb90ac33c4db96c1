// A production build of the forum in processes of its own, with the members and rules that the measurements need.

import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { readConfig } from '../../config/environment.ts';
import { transact } from '../../src/db/connection.ts';
import { operator } from '../../src/forum/access/actor.ts';
import { setRoles } from '../../src/forum/accounts/roles.ts';
import { startSession } from '../../src/forum/accounts/sessions.ts';
import { issueToken } from '../../src/forum/accounts/tokens.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import type { Forum } from '../../src/forum/site/forum.ts';
import { importRules } from '../../src/forum/words/rules.ts';
import { starterRules } from '../../src/text/words/starter.ts';
import { freePort } from '../../test/support/ports.ts';
import { wordOfRank } from './prose.ts';

export const CLI = 'dist/folkmoot.js';
const RULES = 1000;
const USED = 60;

export interface Served {
  url: string;
  pid: number;
  /** From starting the process to its first whole page. */
  startupMs: number;
  stop(): Promise<void>;
}

/** Runs `node` with these arguments until stopped. Its log is written, as in production, and thrown away. */
export async function serve(args: string[], env: Record<string, string> = {}): Promise<Served> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const started = performance.now();
  const child: ChildProcess = spawn(process.execPath, args, {
    env: { ...process.env, RATE_LIMITS: 'off', PORT: String(port), ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const abandon = (): boolean => child.kill();
  process.once('exit', abandon);
  while (
    !(await fetch(url).then(
      (response) => response.text(),
      () => '',
    ))
  ) {
    if (child.exitCode !== null || performance.now() - started > 60_000) throw new Error('The server did not start.');
    await sleep(10);
  }
  const stop = async (): Promise<void> => {
    process.off('exit', abandon).nextTick(abandon);
    await once(child, 'exit');
  };
  return { url, pid: child.pid ?? 0, startupMs: performance.now() - started, stop };
}

export interface Account {
  id: number;
  cookie: string;
  token: string;
}

export interface Rig {
  forum: Forum;
  env: Record<string, string>;
  admin: Account;
  members: Account[];
}

export async function rigUp(databaseUrl: string): Promise<Rig> {
  const env = { DATABASE_URL: databaseUrl };
  const forum = await openForum(readConfig(env));
  const actor = operator(await forum.site());
  const starter = await starterRules();
  // Words that the posts do use, about one in 160, so that censoring has work to do. Rarer ones make up the number.
  const used = Array.from({ length: RULES }, (_, n) => wordOfRank(n < USED ? 800 + n * 5 : 20_000 + n)).map(
    (pattern) => ({ pattern, action: 'censor', match: 'normal', replacement: null }) as const,
  );
  const rules = [...used.slice(0, USED), ...starter, ...used.slice(USED)].slice(0, RULES);

  const [admin, ...members] = await transact(forum.db, async (trx) => {
    await importRules(trx, actor, { rules: rules.map((rule) => ({ ...rule, line: 0 })), skipped: [] });
    await setRoles(trx, actor, 100, { roleIds: [1], reason: '' });
    const accounts: Account[] = [];
    for (let id = 100; id <= 116; id++) {
      const key = randomUUID();
      await startSession(trx, key, { memberId: id, data: JSON.stringify({ memberId: id }), device: 'Benchmark' });
      accounts.push({ id, cookie: `folkmoot=${key}`, token: await issueToken(trx, id, 'api') });
    }
    return accounts as [Account, ...Account[]];
  });
  return { forum, env, admin, members };
}

export async function api<T>(server: Served, { token }: Account, path: string, body?: object): Promise<T> {
  const init = body && { method: 'POST', body: JSON.stringify(body) };
  const response = await fetch(`${server.url}/api/v1${path}`, {
    ...init,
    headers: { authorization: `Bearer ${token}` },
  });
  if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as T;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}
