import type { Db, Trx } from '../../db/connection.ts';
import { deferred } from '../../db/deferred.ts';
import { isDuplicate } from '../../db/errors.ts';
import { digest } from '../../db/queries.ts';
import type { Work } from '../../db/transactions.ts';
import { Refusal } from '../refusal.ts';

const record = deferred<object>(async (trx: Trx, rows) => {
  await trx('submissions').insert(rows);
});

/**
 * Commits `work` once for a key. A repeat, even one that arrives mid-way, is refused or runs into the first one's
 * record. Either way it is rolled back, and gets the first one's result.
 */
export async function once<T>(db: Db, key: string, commit: (work: Work<T>) => Promise<T>, work: Work<T>): Promise<T> {
  const id = digest(key);
  try {
    return await commit(async (trx) => {
      const result = await work(trx);
      record.add(trx, { id, outcome: JSON.stringify(result), created_at: Date.now() });
      return result;
    });
  } catch (error) {
    const first = (error instanceof Refusal || isDuplicate(error)) && (await db('submissions').where({ id }).first());
    if (!first) throw error;
    return JSON.parse(first.outcome);
  }
}
