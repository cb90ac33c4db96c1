import type { Trx } from '../../db/connection.ts';
import { chunks, insertMissing } from '../../db/dialect.ts';
import type { MemberRow } from '../../db/rows.ts';
import { sendMail } from '../mail/outbox.ts';
import { PREFERENCE } from '../mail/preferences.ts';
import type { Occasion } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { canSignIn } from '../store/members.ts';

/** An audience of up to this many is notified within the request. A larger one is left to a job. */
export const MOST_IN_REQUEST = 100;

/** How many members such a job notifies in one transaction. */
export const MEMBERS_PER_STEP = 400;

export interface Recipients {
  members: MemberRow[];
  occasion: Occasion;
}

/** Writes to the members' inboxes, and queues mail for those who want it. */
export async function notify(trx: Trx, site: Site, groups: Recipients[]): Promise<void> {
  const rows = groups.flatMap(({ members, occasion }) =>
    members.map(({ id }) => ({ member_id: id, ...occasion, created_at: Date.now() })),
  );
  await insertMissing(trx, 'notifications', rows);
  for (const { members, occasion } of groups) {
    // A bystander was not the decision's target, and a mistaken bulk deletion should not mail the whole forum.
    if (occasion.kind === 'bystander') continue;
    const wanting = members.filter((member) => member.email_verified && member[PREFERENCE[occasion.kind]]);
    const ids = wanting.map((member) => member.id);
    await sendMail(trx, site, ids, { about: 'notification', notification: occasion });
  }
}

/** Those of them who can sign in to read an inbox. */
export async function reachableMembers(trx: Trx, ids: number[]): Promise<MemberRow[]> {
  const members: MemberRow[][] = [];
  for (const chunk of chunks(ids, 1000)) members.push(await trx('members').whereIn('id', chunk));
  return members.flat().filter(canSignIn);
}
