// Reading one conversation.

import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ConversationRow, ParticipantRow, PrivateMessageRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { findConversation, ownConversations, readableConversation } from '../access/participation.ts';
import { type Page, paginateIds } from '../paging.ts';
import { ignoredBy } from '../reading/following.ts';
import { excerptOf, renderText } from '../reading/posts.ts';
import { found, missing } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { type Byline, bylinesOf, TEAM } from '../store/byline.ts';
import { whyNoMessage } from './consent.ts';
import { type ConversationSummary, IS_NEW, summarizeConversation } from './lists.ts';

const PER_PAGE = 50;

export interface MessageView {
  id: number;
  number: number;
  author: Byline;
  html: string;
  createdAt: number;
}

/** Someone came or went after the message with this number. */
export interface ComingOrGoing {
  after: number;
  text: Message;
}

export interface ConversationPage {
  conversation: ConversationSummary;
  messages: Page<MessageView>;
  comingsAndGoings: ComingOrGoing[];
  newIds: number[];
  ignoredIds: number[];
  /** Why the reader cannot write here, if they cannot. */
  barred: Message | null;
}

function messagesIn(db: Db, { id }: ConversationRow): Query {
  return db('private_messages as m').where('m.conversation_id', id).whereRaw('m.removal_id + 0 is null');
}

/** For a conversation that the actor reads. The oldest first. */
export async function listMessages(
  db: Db,
  actor: Actor,
  conversation: ConversationRow,
  page: number,
  size?: number,
): Promise<Page<MessageView>> {
  return paginateIds(
    messagesIn(db, conversation).select('m.id'),
    { page, size, order: [['m.number', 'asc']] },
    async (ids) => presentMessages(db, actor, conversation, await db('private_messages').whereIn('id', ids)),
  );
}

export async function presentMessages(
  db: Db,
  actor: Actor,
  { addressee_id }: ConversationRow,
  rows: PrivateMessageRow[],
): Promise<MessageView[]> {
  const authors = await bylinesOf(
    db,
    actor.site,
    rows.map((row) => row.author_id),
  );
  const isFromTeam = (row: PrivateMessageRow): boolean =>
    addressee_id === actor.member?.id && row.author_id !== addressee_id;
  return rows.map((row) => ({
    id: row.id,
    number: row.number,
    author: isFromTeam(row) ? TEAM : found(authors.get(row.author_id)),
    html: renderText(actor, original(row.body), 'markdown', row.referents),
    createdAt: row.created_at,
  }));
}

/** Without `page` it opens at the first new message, or else at the end. A page past the end gives the last. */
export async function readConversation(
  db: Db,
  actor: Actor,
  conversationId: number,
  asked?: number,
): Promise<ConversationPage> {
  const conversation = await findConversation(db, actor, conversationId);
  const [firstNew] = await newMessages(db, actor, conversation).limit(1).pluck('m.number');
  const pageOfNumber = async (number: number): Promise<number> =>
    Math.ceil((await count(messagesIn(db, conversation).where('m.number', '<=', number))) / PER_PAGE);
  const last = await pageOfNumber(conversation.last_number);
  const page = Math.min(last, asked ?? (firstNew ? await pageOfNumber(firstNew) : last));
  const messages = await listMessages(db, actor, conversation, page, PER_PAGE);
  const withTeam = conversation.addressee_id !== null;

  return {
    conversation: await summarizeConversation(db, actor, conversation),
    messages,
    comingsAndGoings: withTeam ? [] : await comingsAndGoingsIn(db, actor, conversation),
    newIds: await newMessages(db, actor, conversation)
      .whereIn(
        'm.id',
        messages.items.map(({ id }) => id),
      )
      .pluck('m.id'),
    ignoredIds: withTeam ? [] : await ignoredBy(db, signedIn(actor).id),
    barred: await whyNoMessage(db, actor, conversation),
  };
}

function newMessages(db: Db, actor: Actor, { id }: Pick<ConversationRow, 'id'>): Query {
  return ownConversations(db, actor)
    .where('c.id', id)
    .joinRaw(`join private_messages m on ${IS_NEW}`)
    .orderBy('m.number');
}

async function comingsAndGoingsIn(db: Db, { site }: Actor, conversation: ConversationRow): Promise<ComingOrGoing[]> {
  const participants: ParticipantRow[] = await db('participants')
    .where({ conversation_id: conversation.id })
    .orderBy('created_at');
  const members = await bylinesOf(
    db,
    site,
    participants.map((each) => each.member_id),
  );
  const nameOf = (id: number): Byline['name'] => found(members.get(id)).name;
  const comingsAndGoings: ComingOrGoing[] = [];
  for (const { member_id, added_by, joined_after, left_after } of participants) {
    const name = nameOf(member_id);
    if (joined_after > 0)
      comingsAndGoings.push({ after: joined_after, text: msg('conversation.added', { by: nameOf(added_by), name }) });
    if (left_after !== null) comingsAndGoings.push({ after: left_after, text: msg('conversation.hasLeft', { name }) });
  }
  return comingsAndGoings;
}

export async function findMessage(
  db: Db,
  actor: Actor,
  id: number,
): Promise<{ message: PrivateMessageRow; conversation: ConversationRow }> {
  signedIn(actor);
  const message: PrivateMessageRow | undefined = await db('private_messages').where({ id, removal_id: null }).first();
  const conversation = message && (await readableConversation(db, actor, message.conversation_id));
  if (!message || !conversation) throw missing('message');
  return { message, conversation };
}

/** What a letter about the conversation says. Null once the member has read it, or no longer may. */
export async function firstNewMessage(
  db: Db,
  actor: Actor,
  conversationId: number,
): Promise<{ conversation: ConversationSummary; author: Byline; excerpt: string } | null> {
  const row: PrivateMessageRow | undefined = await newMessages(db, actor, { id: conversationId }).first('m.*');
  if (!row) return null;
  const conversation = await findConversation(db, actor, conversationId);
  const [message] = await presentMessages(db, actor, conversation, [row]);
  return {
    conversation: await summarizeConversation(db, actor, conversation),
    author: found(message).author,
    excerpt: excerptOf(actor.site, { body: row.body, format: 'markdown' }, 500),
  };
}
