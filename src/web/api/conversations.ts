import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { findConversation } from '../../forum/access/participation.ts';
import {
  type ConversationSummary,
  conversationListInput,
  listConversations,
  summarizeConversation,
} from '../../forum/conversations/lists.ts';
import { listMessages, presentMessages } from '../../forum/conversations/messages.ts';
import {
  additionInput,
  addParticipants,
  leaveConversation,
  markConversationRead,
} from '../../forum/conversations/participants.ts';
import { messageReportInput, reportMessage } from '../../forum/conversations/reporting.ts';
import { conversationInput, messageInput, sendMessage, startConversation } from '../../forum/conversations/sending.ts';
import { found } from '../../forum/refusal.ts';
import { idOf } from '../http/context.ts';
import { type Endpoint, read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const conversation = z
  .object({
    id: z.int(),
    title: shapes.worded,
    withTeam: z.boolean(),
    others: z.array(shapes.author).meta({ description: 'Besides the caller. The team has the id 0.' }),
    unread: z.boolean(),
    lastMessageAt: shapes.time,
  })
  .meta({ id: 'Conversation' });

const message = z
  .object({ id: z.int(), author: shapes.author, html: z.string(), createdAt: shapes.time })
  .meta({ id: 'PrivateMessage' });

async function summaryOf(db: Db, actor: Actor, id: number): Promise<ConversationSummary> {
  return summarizeConversation(db, actor, await findConversation(db, actor, id));
}

export const conversations: Endpoint[] = [
  read(
    '/conversations',
    { summary: 'List conversations, latest first', input: conversationListInput, output: shapes.list(conversation) },
    ({ db, actor }, input) => listConversations(db, actor, input),
  ),

  write(
    'post',
    '/conversations',
    { summary: 'Start a conversation', input: conversationInput, output: conversation, status: 201, limit: 'post' },
    async (trx, { actor }, input) =>
      summaryOf(trx, actor, (await startConversation(trx, actor, input)).conversation_id),
  ),

  read('/conversations/:id', { summary: 'Get a conversation', output: conversation }, (ctx) =>
    summaryOf(ctx.db, ctx.actor, idOf(ctx)),
  ),

  read(
    '/conversations/:id/messages',
    { summary: 'List its messages, oldest first', input: shapes.paged, output: shapes.list(message) },
    async (ctx, { page }) =>
      listMessages(ctx.db, ctx.actor, await findConversation(ctx.db, ctx.actor, idOf(ctx)), page),
  ),

  write(
    'post',
    '/conversations/:id/messages',
    { summary: 'Send a message', input: messageInput, output: message, status: 201, limit: 'post' },
    async (trx, ctx, input) => {
      const sent = await sendMessage(trx, ctx.actor, idOf(ctx), input);
      return found(
        (await presentMessages(trx, ctx.actor, await findConversation(trx, ctx.actor, idOf(ctx)), [sent]))[0],
      );
    },
  ),

  write(
    'put',
    '/conversations/:id/read',
    { summary: 'Mark a conversation as read', output: conversation },
    async (trx, ctx) => {
      await markConversationRead(trx, ctx.actor, idOf(ctx));
      return summaryOf(trx, ctx.actor, idOf(ctx));
    },
  ),

  write(
    'post',
    '/conversations/:id/participants',
    { summary: 'Add members', input: additionInput, output: conversation, limit: 'post' },
    async (trx, ctx, input) => {
      await addParticipants(trx, ctx.actor, idOf(ctx), input);
      return summaryOf(trx, ctx.actor, idOf(ctx));
    },
  ),

  write(
    'delete',
    '/conversations/:id',
    { summary: 'Leave a conversation', output: z.object({ left: z.boolean() }) },
    async (trx, ctx) => {
      await leaveConversation(trx, ctx.actor, idOf(ctx));
      return { left: true };
    },
  ),

  write(
    'post',
    '/messages/:id/reports',
    {
      summary: 'Report a private message',
      input: messageReportInput,
      output: shapes.created,
      status: 201,
      limit: 'report',
    },
    async (trx, ctx, input) => ({
      id: await reportMessage(trx, ctx.actor, idOf(ctx), input),
    }),
  ),
];
