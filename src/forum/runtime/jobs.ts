import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { letOthersWrite } from '../../db/batches.ts';
import type { Trx } from '../../db/connection.ts';
import { transact } from '../../db/connection.ts';
import { isOutage } from '../../db/errors.ts';
import type { JobRow } from '../../db/rows.ts';
import { deliver, isUndeliverable } from '../mail/delivery.ts';
import { continueAction } from '../moderation/progress.ts';
import { continueWithBystanders } from '../notifying/bystanders.ts';
import { continueWithFollowers } from '../notifying/posts.ts';
import type { Forum } from '../site/forum.ts';
import type { JobKind, Payloads } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { continueWithOlderTexts } from '../store/older-texts.ts';
import { storageOf } from '../store/upload-bytes.ts';
import { HOUR, MINUTE } from '../time.ts';
import { tendUploads } from '../uploads/moving.ts';
import { continueCheck } from '../words/trials.ts';
import { publishDueAnnouncements } from '../writing/announcements.ts';
import { keepHouse } from './housekeeping.ts';

const POLL_MS = 400;
const OUTAGE_PAUSE_MS = 3000;
const LEASE_MS = 8000;
/** With doubling pauses, about a day and a half of trying. */
const MAIL_ATTEMPTS = 16;

/** Does one short step, and returns what is left to do, or null. A step may be repeated after a crash. */
type Step<Payload> = (forum: Forum, payload: Payload, job: JobRow) => Promise<Payload | null>;

function inTransaction<Payload>(
  step: (trx: Trx, site: Site, payload: Payload) => Promise<Payload | null>,
): Step<Payload> {
  return async (forum, payload) => {
    const site = await forum.site();
    return transact(forum.db, (trx) => step(trx, site, payload));
  };
}

const STEPS: { [Kind in JobKind]: Step<Payloads[Kind]> } = {
  action: inTransaction(async (trx, site, payload) =>
    (await continueAction(trx, site, payload.actionId)) ? null : payload,
  ),
  'word-check': async (forum, payload) => ((await continueCheck(forum, payload.checkId)) ? null : payload),
  mail: (forum, letter, job) => deliver(forum, job.member_id, letter).then(() => null),
  followers: inTransaction(continueWithFollowers),
  bystanders: inTransaction(continueWithBystanders),
  uploads: async (forum, payload) => ((await tendUploads(storageOf(forum.db, forum.config), payload)) ? null : payload),
  referents: inTransaction((trx, _site, remaining) => continueWithOlderTexts(trx, remaining)),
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

  // Each kind has its own loop, so that a slow mail server delays no undo.
  const loops = [
    ...Object.keys(STEPS).map((kind) => repeat(POLL_MS, () => runDueJob(forum, kind as JobKind, signal))),
    repeat(1000, () => publishDueAnnouncements(forum)),
    repeat(HOUR, () => keepHouse(forum, signal)),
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
  const update = (where: object, values: Partial<JobRow>): Promise<number> =>
    transact(db, async (trx) =>
      trx('jobs')
        .where({ id: job.id, ...where })
        .update(values),
    );
  const claim = () => update({ run_at: job.run_at, lease: job.lease }, { lease, run_at: Date.now() + LEASE_MS });
  const renew = () => update({ lease }, { run_at: Date.now() + LEASE_MS });
  const release = (values: Partial<JobRow>) => update({ lease }, { lease: null, ...values });
  const finish = () => transact(db, async (trx) => trx('jobs').where({ id: job.id, lease }).delete());
  if (!(await claim())) return true;

  // A missed renewal is harmless: another process takes over, and steps are safe to repeat.
  const heartbeat = setInterval(() => renew().catch(() => {}), LEASE_MS / 4);
  try {
    const left = await stepForAWhile(forum, kind, job, signal);
    await (left ? release({ run_at: Date.now(), payload: JSON.stringify(left) }) : finish());
  } catch (error) {
    await release(afterFailure(job, error));
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
  return true;
}

/** Stops after a few seconds, so that a long job takes turns with those queued behind it. */
async function stepForAWhile<Kind extends JobKind>(
  forum: Forum,
  kind: Kind,
  job: JobRow,
  signal: AbortSignal,
): Promise<Payloads[Kind] | null> {
  const until = Date.now() + 3000;
  let left: Payloads[Kind] | null = JSON.parse(job.payload);
  while (left && !signal.aborted && Date.now() < until) {
    const started = Date.now();
    left = await STEPS[kind](forum, left, job);
    if (left) await letOthersWrite(forum.db, Date.now() - started);
  }
  return left;
}

function afterFailure(job: JobRow, error: unknown): Partial<JobRow> {
  const attempts = job.attempts + 1;
  const hopeless = job.kind === 'mail' && (attempts >= MAIL_ATTEMPTS || isUndeliverable(error));
  return {
    attempts,
    error: String(error instanceof Error ? error.message : error).slice(0, 500),
    run_at: hopeless ? null : Date.now() + Math.min(2 ** attempts * 1000 * 2, longestPause(job, error)),
  };
}

function longestPause(job: JobRow, error: unknown): number {
  if (job.kind === 'mail') return 12 * HOUR;
  return isOutage(error) ? OUTAGE_PAUSE_MS : 10 * MINUTE;
}
