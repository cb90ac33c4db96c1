import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { forbidden, missing } from '../refusal.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { findTopic } from '../store/lookup.ts';
import { findMember, hasProfile } from '../store/members.ts';
import { findCategory } from './categories.ts';

export const followingInput = z.object({ level: z.enum(['following', 'normal', 'muted']) });

export type Following = z.output<typeof followingInput>['level'];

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

export async function followsCategory(db: Db, { member }: Actor, categoryId: number): Promise<boolean> {
  return member !== null && exists(db('category_follows').where({ member_id: member.id, category_id: categoryId }));
}

export async function ignoreMember(trx: Trx, actor: Actor, memberId: number, on: boolean): Promise<void> {
  if (memberId === signedIn(actor).id) throw forbidden(msg('ignore.yourself'));
  if (on && !hasProfile(await findMember(trx, memberId))) throw missing('member');
  await toggle(trx, 'ignores', { member_id: signedIn(actor).id, ignored_id: memberId }, on);
}

export async function ignoredMembers(db: Db, { member, site }: Actor): Promise<Byline[]> {
  const rows: BylineColumns[] = await withByline(db('ignores as i'), 'i.ignored_id').where(
    'i.member_id',
    member?.id ?? 0,
  );
  return rows.map((row) => byline(site, row));
}

async function toggle(trx: Trx, table: string, row: Record<string, number>, on: boolean): Promise<void> {
  await (on ? insertMissing(trx, table, [row]) : trx(table).where(row).delete());
}
