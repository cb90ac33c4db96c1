import { setTimeout as sleep } from 'node:timers/promises';
import type { Db, Trx } from './connection.ts';
import { stopDeferring, writeDeferred } from './deferred.ts';
import { isTransient } from './errors.ts';

export type Work<T> = (trx: Trx) => Promise<T>;

const RETRY_FOR_MS = 10_000;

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
      } finally {
        stopDeferring(trx);
      }
    });
  } catch (error) {
    // When the database has ended the transaction itself, ROLLBACK fails, and Knex reports that instead of the cause.
    throw cause ?? error;
  }
}
