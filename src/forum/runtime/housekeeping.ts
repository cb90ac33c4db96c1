import { transact } from '../../db/connection.ts';
import { purgeExpired } from '../moderation/trash.ts';
import type { Forum } from '../site/forum.ts';
import { DAY } from '../time.ts';
import { dropUnusedUploads } from '../uploads/uploads.ts';

/** Removes what has expired. Every process does it hourly; doing it twice changes nothing. */
export async function keepHouse(forum: Forum): Promise<void> {
  const now = Date.now();
  const expired: [table: string, column: string, before: number][] = [
    ['sessions', 'expires_at', now],
    ['tokens', 'expires_at', now],
    ['rate_limits', 'resets_at', now],
    ['submissions', 'created_at', now - DAY],
    ['word_checks', 'created_at', now - 7 * DAY],
  ];
  for (const [table, column, before] of expired) {
    await transact(forum.db, async (trx) => trx(table).where(column, '<', before).delete());
  }
  // Those about actions stay, as they are the member's record.
  await transact(forum.db, async (trx) =>
    trx('notifications')
      .whereNull('action_id')
      .where('read_at', '<', now - 365 * DAY)
      .delete(),
  );
  const site = await forum.site();
  await transact(forum.db, (trx) => dropUnusedUploads(trx, site));
  await transact(forum.db, (trx) => purgeExpired(trx, site));
}
