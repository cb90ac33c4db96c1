import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { digest } from '../../db/queries.ts';

/** Does `work` once for a key. A repeat, even one that arrives mid-way, gets the first one's result. */
export async function once<T>(trx: Trx, key: string, work: () => Promise<T>): Promise<T> {
  const id = digest(key);
  await insertMissing(trx, 'submissions', [{ id, created_at: Date.now() }]);
  const { outcome }: { outcome: string | null } = await trx('submissions').where({ id }).forUpdate().first();
  if (outcome !== null) return JSON.parse(outcome);
  const result = await work();
  await trx('submissions')
    .where({ id })
    .update({ outcome: JSON.stringify(result) });
  return result;
}
