import { randomUUID } from 'node:crypto';
import { type Db, transact, unwritable } from './connection.ts';

/** Fails from the moment that a write is refused until there is room again. At other times it costs nothing. */
export async function confirmWritable(db: Db): Promise<void> {
  if (!unwritable.has(db)) return;
  // Larger than a post with its indexes: a small write may succeed on a disk that is still too full for a post.
  const trial = Array.from({ length: 5 }, () => ({ id: randomUUID(), created_at: 0, outcome: ' '.repeat(60_000) }));
  const ids = trial.map((row) => row.id);
  await transact(db, async (trx) => trx('submissions').insert(trial));
  await transact(db, async (trx) => trx('submissions').whereIn('id', ids).delete());
  unwritable.delete(db);
}
