// "Which conversations may this actor read?" Every read of private messages starts here, and no role widens it.

import type { Db, Query, Trx } from '../../db/connection.ts';
import { idList } from '../../db/queries.ts';
import type { ConversationRow } from '../../db/rows.ts';
import { found } from '../refusal.ts';
import { type Actor, signedIn } from './actor.ts';
import { can, canEverywhere, isAtLeast } from './policy.ts';

export function speaksForTeam(actor: Actor): boolean {
  return actor.member !== null && can(actor, 'members');
}

/** Conversations as `c` that the actor takes part in, with their own row of participants as `s`. */
export function ownConversations(db: Db, actor: Actor): Query {
  const { id } = signedIn(actor);
  const joined = db('participants as s').join('conversations as c', 'c.id', 's.conversation_id');
  return withMessages(joined)
    .where({ 's.member_id': id, 's.left_after': null })
    .whereRaw(`(c.addressee_id is null or c.addressee_id = ? or ${forTeam(actor)})`, [id]);
}

/** Those, as `c`, that the actor reads as one of the team, whether or not they have written in them. */
export function teamConversations(db: Db, actor: Actor): Query {
  return withMessages(db('conversations as c')).whereRaw(forTeam(actor));
}

/** The team of a member is those of the staff who could sanction them. */
function forTeam(actor: Actor): string {
  if (!speaksForTeam(actor)) return '1 = 0';
  const above = [...actor.site.rolesByMember.keys()].filter((id) => !isAtLeast(actor, id));
  return `(c.addressee_id > 0 and c.addressee_id not in (${idList([signedIn(actor).id, ...above])}))`;
}

/** One whose messages were all removed is gone for as long as they are. */
function withMessages(conversations: Query): Query {
  return conversations.whereRaw(
    '(select 1 from private_messages where conversation_id = c.id and removal_id + 0 is null limit 1) = 1',
  );
}

export async function readableConversation(db: Db, actor: Actor, id: number): Promise<ConversationRow | undefined> {
  const own = await ownConversations(db, actor).where('c.id', id).first('c.*');
  return own ?? (speaksForTeam(actor) ? teamConversations(db, actor).where('c.id', id).first('c.*') : undefined);
}

export async function findConversation(db: Db, actor: Actor, id: number): Promise<ConversationRow> {
  return found(await readableConversation(db, actor, id), 'conversation');
}

/** Whoever changes a conversation's messages or participants locks its row. */
export async function findConversationForUpdate(trx: Trx, actor: Actor, id: number): Promise<ConversationRow> {
  signedIn(actor);
  await trx('conversations').where({ id }).forUpdate().first('id');
  return findConversation(trx, actor, id);
}

/** The one exception: open reports as `q`, each with just the message that it is about as `m`. Nobody judges their own. */
export function openMessageReports(db: Db, actor: Actor): Query | false {
  return (
    canEverywhere(actor, 'moderate') &&
    db('reviews as q')
      .join('private_messages as m', 'm.id', 'q.message_id')
      .where({ 'q.settled_by': null, 'm.removal_id': null })
      .whereNot('m.author_id', actor.member?.id ?? 0)
  );
}
