import { transact } from '../../db/connection.ts';
import { unlessOutage } from '../../db/errors.ts';
import type { PrivateMessageRow } from '../../db/rows.ts';
import { findConversation } from '../../forum/access/participation.ts';
import { contributor } from '../../forum/access/policy.ts';
import { MAX_PARTICIPANTS, nameToType } from '../../forum/conversations/consent.ts';
import { conversationListInput, listConversations, summarizeConversation } from '../../forum/conversations/lists.ts';
import { findMessage, presentMessages, readConversation } from '../../forum/conversations/messages.ts';
import {
  additionInput,
  addParticipants,
  amongMembers,
  leaveConversation,
  markConversationRead,
} from '../../forum/conversations/participants.ts';
import { messageReportInput, reportMessage } from '../../forum/conversations/reporting.ts';
import { conversationInput, messageInput, sendMessage, startConversation } from '../../forum/conversations/sending.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, type Handler, idOf, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit, form, limit } from '../http/forms.ts';
import type { Outcome } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { composer } from './composer.ts';

/** Any page past the end gives the last. */
const LAST_PAGE = 1_000_000;

export function conversations(routes: Routes): void {
  routes.get('/conversations', async (ctx) => {
    const input = queryOf(ctx, conversationListInput);
    const list = await listConversations(ctx.db, ctx.actor, input);
    await render(ctx, 'forum/conversations/list', { list, team: input.team });
  });

  composer(routes, '/conversations/new', showNew, (ctx) => {
    const input = bodyOf(ctx, conversationInput);
    return commit(ctx, async (trx) => afterSending(await startConversation(trx, ctx.actor, input)));
  });

  composer(routes, '/conversations/:id', showConversation, (ctx) => {
    const input = bodyOf(ctx, messageInput);
    return commit(ctx, async (trx) => afterSending(await sendMessage(trx, ctx.actor, idOf(ctx), input)));
  });

  form(routes, '/conversations/:id/add', showAbout('add'), async (ctx) => {
    const input = bodyOf(ctx, additionInput);
    await limit(ctx, 'post');
    await commit(ctx, async (trx) => {
      await addParticipants(trx, ctx.actor, idOf(ctx), input);
      return { to: `/conversations/${idOf(ctx)}`, text: msg('conversation.additionDone') };
    });
  });

  form(routes, '/conversations/:id/leave', showAbout('leave'), (ctx) =>
    commit(ctx, async (trx) => {
      await leaveConversation(trx, ctx.actor, idOf(ctx));
      return { to: '/conversations', text: msg('conversation.left') };
    }),
  );

  form(routes, '/messages/:id/report', showReport, async (ctx) => {
    const input = bodyOf(ctx, messageReportInput);
    await limit(ctx, 'report');
    await commit(ctx, async (trx) => {
      await reportMessage(trx, ctx.actor, idOf(ctx), input);
      const { conversation } = await findMessage(trx, ctx.actor, idOf(ctx));
      return { to: `/conversations/${conversation.id}`, text: msg('report.sent') };
    });
  });
}

function afterSending({ id, conversation_id }: PrivateMessageRow): Outcome {
  return { to: `/conversations/${conversation_id}?page=${LAST_PAGE}#m${id}`, text: msg('conversation.sent') };
}

async function showNew(ctx: Ctx, extra = {}): Promise<void> {
  contributor(ctx.actor);
  const form = { to: await nameToType(ctx.db, ctx.actor, String(ctx.query.to ?? '')), asTeam: ctx.query.asTeam };
  await render(ctx, 'forum/conversations/new', { most: MAX_PARTICIPANTS - 1, form, ...extra });
}

async function showConversation(ctx: Ctx, extra = {}): Promise<void> {
  const { db, actor } = ctx;
  const shown = await readConversation(db, actor, idOf(ctx), ctx.query.page ? pageAsked(ctx) : undefined);
  const through = shown.messages.items.at(-1)?.number;
  // A full disk must not stop members reading.
  if (ctx.method === 'GET' && (ctx.mayHaveMessages || shown.newIds.length > 0))
    await transact(db, (trx) => markConversationRead(trx, actor, idOf(ctx), through)).catch(unlessOutage);
  await render(ctx, 'forum/conversations/conversation', { ...shown, here: shown.conversation.url, ...extra });
}

function showAbout(template: 'add' | 'leave'): Handler {
  return async (ctx) => {
    const row = amongMembers(await findConversation(ctx.db, ctx.actor, idOf(ctx)));
    const conversation = await summarizeConversation(ctx.db, ctx.actor, row);
    await render(ctx, `forum/conversations/${template}`, { conversation });
  };
}

async function showReport(ctx: Ctx): Promise<void> {
  const { message, conversation } = await findMessage(ctx.db, ctx.actor, idOf(ctx));
  const [shown] = await presentMessages(ctx.db, ctx.actor, conversation, [message]);
  await render(ctx, 'forum/conversations/report', { message: shown, back: `/conversations/${conversation.id}` });
}
