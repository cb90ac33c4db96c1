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
 * Work in one lane is likely to want the same locks, and each commit waits for the disk. What queues up meanwhile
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
  const batch: Waiting[] = [];
  try {
    const results = await commitAlone(db, async (trx) => {
      // Each is taken only when its turn comes, to include all that arrived while we waited for a lock.
      const take = (index: number): Waiting | undefined => {
        if (index === batch.length && index < MOST_IN_A_COMMIT) batch.push(...queue.splice(0, 1));
        return batch[index];
      };
      const results: unknown[] = [];
      for (let turn = take(0); turn; turn = take(results.length)) {
        results.push(await turn.work(trx));
        if (!turn.kind || turn.kind !== take(results.length)?.kind) await writeDeferred(trx);
      }
      return results;
    });
    for (const [index, { resolve }] of batch.entries()) resolve(results[index]);
  } catch (error) {
    // After an outage it is not known whether the commit happened, so nothing may be done again.
    if (batch.length <= 1 || isOutage(error))
      for (const { reject } of batch.length > 0 ? batch : queue.splice(0)) reject(error);
    // One refusal has rolled back the others, so each goes again by itself.
    else for (const { work, resolve, reject } of batch) await commitAlone(db, work).then(resolve, reject);
  }
}
