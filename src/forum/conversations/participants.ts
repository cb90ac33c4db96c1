import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { ConversationRow, ParticipantRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { findConversationForUpdate } from '../access/participation.ts';
import { contributor } from '../access/policy.ts';
import { forbidden, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { authorizeInviting, MAX_PARTICIPANTS, membersNamed, names, presentIn, whyNoMessage } from './consent.ts';
import { IS_NEW } from './lists.ts';

export const additionInput = z.object({ to: names.meta({ description: 'The names of the members to add.' }) });

/** They can read all that was written before. */
export async function addParticipants(
  trx: Trx,
  actor: Actor,
  conversationId: number,
  input: z.output<typeof additionInput>,
): Promise<void> {
  const conversation = amongMembers(await findConversationForUpdate(trx, actor, conversationId));
  contributor(actor);
  const barred = await whyNoMessage(trx, actor, conversation);
  if (barred) throw forbidden(barred);

  const participants: ParticipantRow[] = await trx('participants').where({ conversation_id: conversation.id });
  const invited = await membersNamed(trx, actor, input.to);
  for (const { member, typed: name } of invited) {
    const taken = participants.find(({ member_id }) => member_id === member.id);
    if (!taken) continue;
    // Or leaving would be no way out.
    throw invalid(
      'to',
      taken.left_after === null ? msg('conversation.hereAlready', { name }) : msg('conversation.leftForGood', { name }),
    );
  }
  await authorizeInviting(trx, actor, invited);
  const ids = invited.map(({ member }) => member.id);
  await admit(trx, actor, conversation, ids);
  await markUnreadFor(trx, actor.site, conversation, ids);
}

export async function leaveConversation(trx: Trx, actor: Actor, conversationId: number): Promise<void> {
  const conversation = amongMembers(await findConversationForUpdate(trx, actor, conversationId));
  await ownParticipation(trx, actor, conversation).update({ left_after: conversation.last_number, unread: 0 });
}

export function amongMembers(conversation: ConversationRow): ConversationRow {
  if (conversation.addressee_id) throw forbidden(msg('conversation.withTeamFixed'));
  return conversation;
}

export async function admit(trx: Trx, actor: Actor, conversation: ConversationRow, memberIds: number[]): Promise<void> {
  if ((await presentIn(trx, conversation)).length + memberIds.length > MAX_PARTICIPANTS)
    throw invalid('to', msg('conversation.tooMany', { most: MAX_PARTICIPANTS }));
  await trx('participants').insert(memberIds.map((id) => participantRow(actor, conversation, id)));
}

export function participantRow(
  actor: Actor,
  { id, last_number }: ConversationRow,
  member_id: number,
): Partial<ParticipantRow> {
  return {
    conversation_id: id,
    member_id,
    added_by: signedIn(actor).id,
    joined_after: last_number,
    created_at: Date.now(),
  };
}

function ownParticipation(db: Db, actor: Actor, { id }: ConversationRow): Query {
  return db('participants').where({ conversation_id: id, member_id: signedIn(actor).id });
}

/** Only those hear of it who had read everything, so that a burst of messages is one letter. */
export async function markUnreadFor(trx: Trx, site: Site, { id }: ConversationRow, memberIds: number[]): Promise<void> {
  const participants = () => trx('participants as s').where('s.conversation_id', id).whereIn('s.member_id', memberIds);
  const earlierNews = trx('private_messages as m').whereRaw(`${IS_NEW} and m.number < c.last_number`);
  const told: number[] = await participants()
    .join('conversations as c', 'c.id', 's.conversation_id')
    .where((upToDate) => upToDate.where('s.unread', 0).orWhereNotExists(earlierNews))
    .pluck('s.member_id');
  await participants().update({ unread: 1 });
  await recordEvent(trx, site, 'conversation.unread', { conversationId: id, memberIds: told });
}

/** Without `through`, to its end. */
export async function markConversationRead(
  trx: Trx,
  actor: Actor,
  conversationId: number,
  through?: number,
): Promise<void> {
  const conversation = await findConversationForUpdate(trx, actor, conversationId);
  const read_through = through ?? conversation.last_number;
  const later = trx('private_messages')
    .where({ conversation_id: conversationId, removal_id: null })
    .where('number', '>', read_through);
  const unread = (await exists(later)) ? {} : { unread: 0 };
  await ownParticipation(trx, actor, conversation)
    .where('read_through', '<=', read_through)
    .update({ read_through, ...unread });
}
