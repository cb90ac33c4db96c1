import type { Db, Query } from '../../db/connection.ts';
import { transact } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { actorOf, isStaffRole } from '../access/actor.ts';
import { sendMail } from '../mail/outbox.ts';
import { overdueFor } from '../review/backlog.ts';
import type { Site } from '../site/site.ts';
import { DAY } from '../time.ts';

/** Mails each of the staff for whom something has waited too long, at most once a day. */
export async function remindStaff(db: Db, site: Site): Promise<void> {
  if (!site.config.smtpUrl || !site.settings.remindAfterHours) return;
  const staffIds = [...site.rolesByMember].filter(([, roles]) => roles.some(isStaffRole)).map(([id]) => id);
  const due = (within: Db): Query =>
    within('members')
      .where({ email_verified: 1, mail_queue: 1 })
      .whereRaw('coalesce(reminded_at, 0) < ?', [Date.now() - DAY]);
  for (const member of (await due(db).whereIn('id', staffIds)) as MemberRow[]) {
    if (!(await overdueFor(db, actorOf(site, member)))) continue;
    await transact(db, async (trx) => {
      // Every process comes here, and only one finds the member still due.
      const claimed = await due(trx).where({ id: member.id }).update({ reminded_at: Date.now() });
      if (claimed) await sendMail(trx, site, [member.id], { about: 'backlog' });
    });
  }
}
