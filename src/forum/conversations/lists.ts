import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ConversationRow, ParticipantRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { ownConversations, teamConversations } from '../access/participation.ts';
import { authorize } from '../access/policy.ts';
import { checkbox, pageNumber } from '../fields.ts';
import { type Order, type Page, paginateIds } from '../paging.ts';
import { found } from '../refusal.ts';
import { censored } from '../site/censor.ts';
import { type Byline, bylinesOf, TEAM } from '../store/byline.ts';

export interface ConversationSummary {
  id: number;
  title: string | Message;
  url: string;
  withTeam: boolean;
  /** Besides the reader. */
  others: Byline[];
  unread: boolean;
  lastMessageAt: number;
}

/** SQL for whether the message `m` in the conversation `c` is new to the participant `s`. */
export const IS_NEW = `m.conversation_id = c.id and m.number > s.read_through and m.removal_id + 0 is null and m.author_id <> s.member_id
  and (c.addressee_id is not null or not exists (select 1 from ignores where member_id = s.member_id and ignored_id = m.author_id))`;

function unreadConversations(db: Db, actor: Actor): Query {
  return ownConversations(db, actor)
    .where('s.unread', 1)
    .whereRaw(`(select 1 from private_messages m where ${IS_NEW} limit 1) = 1`);
}

export function unreadConversationCount(db: Db, actor: Actor): Promise<number> {
  return count(unreadConversations(db, actor));
}

export const conversationListInput = z.object({
  team: checkbox.meta({ description: 'For staff: those between the team and a member, whoever wrote in them.' }),
  page: pageNumber,
});

export function listConversations(
  db: Db,
  actor: Actor,
  { team, page }: z.output<typeof conversationListInput>,
): Promise<Page<ConversationSummary>> {
  if (team) authorize(actor, 'members');
  const ids = (team ? teamConversations : ownConversations)(db, actor).select('c.id');
  const order: Order = [
    ['c.last_message_at', 'desc'],
    ['c.id', 'desc'],
  ];
  return paginateIds(ids, { page, order }, (found) => summarizeConversations(db, actor, found));
}

/** For one that the actor reads. */
export async function summarizeConversation(
  db: Db,
  actor: Actor,
  { id }: ConversationRow,
): Promise<ConversationSummary> {
  return found((await summarizeConversations(db, actor, [id]))[0]);
}

async function summarizeConversations(db: Db, actor: Actor, ids: number[]): Promise<ConversationSummary[]> {
  const { site } = actor;
  const rows: (ConversationRow & { opening_id: number | null })[] = await db('conversations as c')
    .joinRaw('left join private_messages m on m.conversation_id = c.id and m.number = 1 and m.removal_id + 0 is null')
    .whereIn('c.id', ids)
    .select('c.*', 'm.id as opening_id');
  const participants: ParticipantRow[] = await db('participants')
    .whereIn('conversation_id', ids)
    .where({ left_after: null })
    .orderBy(['created_at', 'member_id']);
  const members = await bylinesOf(db, site, [
    ...participants.map((each) => each.member_id),
    ...rows.map((row) => row.addressee_id),
  ]);
  const unreadIds: number[] = await unreadConversations(db, actor).whereIn('c.id', ids).pluck('c.id');

  const othersIn = ({ id, addressee_id }: ConversationRow): Byline[] => {
    if (addressee_id === actor.member?.id) return [TEAM];
    const present = addressee_id
      ? [addressee_id]
      : participants.filter((each) => each.conversation_id === id).map((each) => each.member_id);
    return present.flatMap((each) => (each === actor.member?.id ? [] : (members.get(each) ?? [])));
  };
  return rows.map((row) => ({
    id: row.id,
    // The title goes with the first message, since whoever wrote that wrote both.
    title: row.opening_id ? censored(site, row.title) : msg('conversation.untitled'),
    url: `/conversations/${row.id}`,
    withTeam: row.addressee_id !== null,
    others: othersIn(row),
    unread: unreadIds.includes(row.id),
    lastMessageAt: row.last_message_at,
  }));
}
