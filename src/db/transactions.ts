import { setImmediate as endOfTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Db, Trx } from './connection.ts';
import { writeDeferred } from './deferred.ts';
import { isOutage, isTransient } from './errors.ts';

export type Work<T> = (trx: Trx) => Promise<T>;

const RETRY_FOR_MS = 10_000;
const MOST_IN_A_COMMIT = 32;

export async function retrying<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + RETRY_FOR_MS;
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isTransient(error) || Date.now() > deadline) throw error;
      await sleep(1 + Math.random() * Math.min(tries / 2, 20));
    }
  }
}

export function commitAlone<T>(db: Db, work: Work<T>): Promise<T> {
  return retrying(() => transactOnce(db, work));
}

async function transactOnce<T>(db: Db, work: Work<T>): Promise<T> {
  let cause: unknown;
  try {
    return await db.transaction(async (trx) => {
      // Knex calls this even after BEGIN has failed, though it has reported that failure already.
      if (trx.isCompleted()) throw new Error('The transaction did not begin.');
      try {
        const result = await work(trx);
        await writeDeferred(trx);
        return result;
      } catch (error) {
        cause = error;
        throw error;
      }
    });
  } catch (error) {
    // When the database has ended the transaction itself, ROLLBACK fails, and Knex reports that instead of the cause.
    throw cause ?? error;
  }
}

interface Waiting {
  work: Work<unknown>;
  kind: string | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

const lanesOf = new WeakMap<Db, Map<string, Waiting[]>>();

/**
 * Work in one lane would wait for the same lock, and each commit waits for the disk. What queues up meanwhile
 * therefore shares the next commit, and none of it is acknowledged before that.
 */
export function commitTogether<T>(db: Db, work: Work<T>, lane: string, kind?: string): Promise<T> {
  const lanes = lanesOf.get(db) ?? new Map<string, Waiting[]>();
  lanesOf.set(db, lanes);
  return new Promise((resolve, reject) => {
    const queue = lanes.get(lane) ?? [];
    queue.push({ work, kind, resolve, reject });
    if (!lanes.has(lane)) void drain(db, lanes.set(lane, queue), lane);
  });
}

async function drain(db: Db, lanes: Map<string, Waiting[]>, lane: string): Promise<void> {
  const queue = lanes.get(lane) ?? [];
  for (await endOfTurn(); queue.length > 0; await endOfTurn()) await commitBatch(db, queue);
  lanes.delete(lane);
}

async function commitBatch(db: Db, queue: Waiting[]): Promise<void> {
  let batch: Waiting[] | undefined;
  try {
    const results = await commitAlone(db, async (trx) => {
      // Taken once the write lock is ours, to include all that arrived while another process held it.
      batch ??= queue.splice(0, MOST_IN_A_COMMIT);
      const results: unknown[] = [];
      for (const [index, { work, kind }] of batch.entries()) {
        results.push(await work(trx));
        if (!kind || kind !== batch[index + 1]?.kind) await writeDeferred(trx);
      }
      return results;
    });
    for (const [index, { resolve }] of (batch ?? []).entries()) resolve(results[index]);
  } catch (error) {
    // After an outage it is not known whether the commit happened, so nothing may be done again.
    if (!batch || batch.length === 1 || isOutage(error))
      for (const { reject } of batch ?? queue.splice(0)) reject(error);
    // One refusal has rolled back the others, so each goes again by itself.
    else for (const { work, resolve, reject } of batch) await commitAlone(db, work).then(resolve, reject);
  }
}
