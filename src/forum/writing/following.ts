import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { signedIn } from '../access/actor.ts';
import { findCategory } from '../reading/categories.ts';
import type { Following } from '../reading/following.ts';
import { forbidden, missing } from '../refusal.ts';
import { findTopic } from '../store/lookup.ts';
import { findMember, hasProfile } from '../store/members.ts';
export const followingInput = z.object({ level: z.enum(['following', 'normal', 'muted']) });

export async function setFollowing(trx: Trx, actor: Actor, topicId: number, level: Following): Promise<void> {
  const key = { member_id: signedIn(actor).id, topic_id: (await findTopic(trx, actor, topicId)).id };
  await trx('topic_follows').where(key).delete();
  if (level !== 'normal') await insertMissing(trx, 'topic_follows', [{ ...key, muted: level === 'muted' ? 1 : 0 }]);
}

export async function followCategory(trx: Trx, actor: Actor, categoryId: number, on: boolean): Promise<void> {
  await toggle(
    trx,
    'category_follows',
    { member_id: signedIn(actor).id, category_id: findCategory(actor, categoryId).id },
    on,
  );
}

export async function ignoreMember(trx: Trx, actor: Actor, memberId: number, on: boolean): Promise<void> {
  if (memberId === signedIn(actor).id) throw forbidden(msg('ignore.yourself'));
  if (on && !hasProfile(await findMember(trx, memberId))) throw missing('member');
  await toggle(trx, 'ignores', { member_id: signedIn(actor).id, ignored_id: memberId }, on);
}

async function toggle(trx: Trx, table: string, row: Record<string, number>, on: boolean): Promise<void> {
  await (on ? insertMissing(trx, table, [row]) : trx(table).where(row).delete());
}
