import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { letOthersWrite } from '../../db/batches.ts';
import { type Db, type Query, transact } from '../../db/connection.ts';
import { isOutage } from '../../db/errors.ts';
import type { JobRow } from '../../db/rows.ts';
import { deliver, isUndeliverable } from '../mail/delivery.ts';
import { continueAction } from '../moderation/progress.ts';
import type { Forum } from '../site/forum.ts';
import type { JobKind, Payloads } from '../site/job-queue.ts';
import { HOUR, MINUTE } from '../time.ts';
import { continueCheck } from '../words/trials.ts';
import { publishDueAnnouncements } from '../writing/announcements.ts';
import { keepHouse } from './housekeeping.ts';

const POLL_MS = 400;
const OUTAGE_PAUSE_MS = 3000;
const LEASE_MS = 8000;
/** With doubling pauses, about a day and a half of trying. */
const MAIL_ATTEMPTS = 16;

/** Does one short step, and says whether the job is finished. A step may be repeated after a crash. */
type Step<K extends JobKind> = (forum: Forum, payload: Payloads[K], job: JobRow) => Promise<boolean>;

const STEPS: { [K in JobKind]: Step<K> } = {
  action: async (forum, { actionId }) => {
    const site = await forum.site();
    return transact(forum.db, (trx) => continueAction(trx, site, actionId));
  },
  'word-check': (forum, { checkId }) => continueCheck(forum, checkId),
  mail: (forum, letter, job) => deliver(forum, job.member_id, letter),
};

export interface Runner {
  /** Resolves once the steps under way have finished. */
  stop(): Promise<void>;
}

export function startJobs(forum: Forum, report: (error: unknown) => void): Runner {
  const stopping = new AbortController();
  const { signal } = stopping;
  const rest = (ms: number): Promise<unknown> => sleep(ms, null, { signal }).catch(() => {});

  async function repeat(pause: number, work: () => Promise<unknown>): Promise<void> {
    while (!signal.aborted) {
      try {
        if ((await work()) !== true) await rest(pause);
      } catch (error) {
        report(error);
        await rest(isOutage(error) ? OUTAGE_PAUSE_MS : pause);
      }
    }
  }

  // Each kind has its own loop, so that a slow mail server holds up no undo.
  const loops = [
    ...Object.keys(STEPS).map((kind) => repeat(POLL_MS, () => runDueJob(forum, kind as JobKind, signal))),
    repeat(1000, () => publishDueAnnouncements(forum)),
    repeat(HOUR, () => keepHouse(forum)),
  ];
  return {
    async stop() {
      stopping.abort();
      await Promise.all(loops);
    },
  };
}

async function runDueJob(forum: Forum, kind: JobKind, signal: AbortSignal): Promise<boolean> {
  const { db } = forum;
  const job: JobRow | undefined = await db('jobs')
    .where({ kind })
    .where('run_at', '<=', Date.now())
    .orderBy('run_at')
    .first();
  if (!job) return false;

  const lease = randomUUID();
  const write = (change: (row: Query) => Query, held: object = { lease }): Promise<number> =>
    transact(db, async (trx) => change(trx('jobs').where({ id: job.id, ...held })));
  const leased = (row: Query): Query => row.update({ lease, run_at: Date.now() + LEASE_MS });
  if (!(await write(leased, { run_at: job.run_at, lease: job.lease }))) return true;

  // A missed renewal is harmless: another process takes over, and steps are safe to repeat.
  const heartbeat = setInterval(() => write(leased).catch(() => {}), LEASE_MS / 4);
  try {
    const finished = await stepForAWhile(db, () => STEPS[kind](forum, JSON.parse(job.payload), job), signal);
    await write((row) => (finished ? row.delete() : row.update({ lease: null, run_at: Date.now() })));
  } catch (error) {
    await write((row) => row.update(afterFailure(job, error)));
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
  return true;
}

/** Stops after a few seconds, so that a long job takes turns with those queued behind it. */
async function stepForAWhile(db: Db, step: () => Promise<boolean>, signal: AbortSignal): Promise<boolean> {
  const until = Date.now() + 3000;
  while (!signal.aborted && Date.now() < until) {
    const started = Date.now();
    if (await step()) return true;
    await letOthersWrite(db, Date.now() - started);
  }
  return false;
}

function afterFailure(job: JobRow, error: unknown): Partial<JobRow> {
  const attempts = job.attempts + 1;
  const hopeless = job.kind === 'mail' && (attempts >= MAIL_ATTEMPTS || isUndeliverable(error));
  const longest = job.kind === 'mail' ? 12 * HOUR : isOutage(error) ? OUTAGE_PAUSE_MS : 10 * MINUTE;
  return {
    lease: null,
    attempts,
    error: String(error instanceof Error ? error.message : error).slice(0, 500),
    run_at: hopeless ? null : Date.now() + Math.min(2 ** attempts * 1000 * 2, longest),
  };
}
