import { letOthersWrite } from '../../db/batches.ts';
import { transact } from '../../db/connection.ts';
import { forgetAddresses } from '../accounts/addresses.ts';
import { tendMarks } from '../accounts/evasion.ts';
import { forgetEndedSuspensions } from '../admin/erasure.ts';
import { forgetMessages } from '../conversations/forgetting.ts';
import { pruneJournal } from '../moderation/pruning.ts';
import { purgeExpired } from '../moderation/trash.ts';
import { remindStaff } from '../notifying/reminders.ts';
import type { Forum } from '../site/forum.ts';
import { DAY } from '../time.ts';
import { dropSpentEvidence } from '../uploads/deleting.ts';
import { dropUnusedUploads } from '../uploads/uploads.ts';

/** Removes what has expired, and reminds staff of what waits. Every process does it hourly; doing it twice changes nothing. */
export async function keepHouse(forum: Forum, stopping?: AbortSignal): Promise<void> {
  const [now, site] = [Date.now(), await forum.site()];
  const expired: [table: string, column: string, before: number][] = [
    ['sessions', 'expires_at', now],
    ['tokens', 'expires_at', now],
    ['rate_limits', 'resets_at', now],
    ['submissions', 'created_at', now - DAY],
    ['word_checks', 'created_at', now - 7 * DAY],
    ['fingerprints', 'created_at', now - DAY],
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
  await transact(forum.db, (trx) => dropUnusedUploads(trx, site));
  await transact(forum.db, dropSpentEvidence);
  await transact(forum.db, (trx) => purgeExpired(trx, site));
  await transact(forum.db, forgetEndedSuspensions);
  await remindStaff(forum.db, site);
  for (const steps of [
    forgetAddresses(forum.db, site),
    tendMarks(forum.db, site),
    pruneJournal(forum.db, site),
    forgetMessages(forum.db),
  ]) {
    for await (const _ of steps) {
      if (stopping?.aborted) return;
      await letOthersWrite(forum.db);
    }
  }
}
