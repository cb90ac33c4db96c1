import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { insert, update } from '../../db/queries.ts';
import type { ConversationRow, PrivateMessageRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { findConversationForUpdate } from '../access/participation.ts';
import { authorize, authorizeOver, contributor } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { forbidden, invalid } from '../refusal.ts';
import { written } from '../site/censor.ts';
import { canSignIn } from '../store/members.ts';
import { findReferents } from '../store/referents.ts';
import { screenLabel, screenUnseen } from '../store/screening.ts';
import { attachToMessage } from '../uploads/uploads.ts';
import { body, title } from '../writing/posting.ts';
import {
  authorizeInviting,
  membersNamed,
  type Named,
  names,
  presentIn,
  refuseUnlessWithinAllowance,
  whoIgnores,
  whyNoMessage,
} from './consent.ts';
import { admit, markUnreadFor, participantRow } from './participants.ts';

export const messageInput = z.object({ body });

export const conversationInput = z.object({
  to: names.meta({ description: 'The names of the other members.' }),
  title,
  body,
  asTeam: checkbox.meta({ description: 'For staff: write to one member as the team.' }),
});

export async function startConversation(
  trx: Trx,
  actor: Actor,
  input: z.output<typeof conversationInput>,
): Promise<PrivateMessageRow> {
  const { id } = contributor(actor);
  if (input.asTeam) authorize(actor, 'members');
  const invited = await membersNamed(trx, actor, input.to);
  const addressee_id = input.asTeam ? await addresseeAmong(trx, actor, invited) : null;
  if (!input.asTeam) await authorizeInviting(trx, actor, invited);
  screenLabel(actor.site, 'title', input.title);

  const now = Date.now();
  const row = {
    author_id: id,
    addressee_id,
    last_number: 0,
    last_message_at: now,
    created_at: now,
    title: written(input.title),
  };
  const conversation = { id: await insert(trx, 'conversations', row), ...row };
  await admit(trx, actor, conversation, [id, ...invited.map(({ member }) => member.id)]);
  return storeMessage(trx, actor, conversation, input.body);
}

/** The log says that the team wrote to them, and not what. */
async function addresseeAmong(trx: Trx, actor: Actor, [only, another]: Named[]): Promise<number> {
  if (!only || another) throw invalid('to', msg('conversation.teamToOne'));
  if (!canSignIn(only.member)) throw invalid('to', msg('conversation.cannotSignIn', { name: only.typed }));
  authorizeOver(actor, 'members', only.member.id);
  await logAction(trx, actor, 'member.message', { memberId: only.member.id });
  return only.member.id;
}

export async function sendMessage(
  trx: Trx,
  actor: Actor,
  conversationId: number,
  input: z.output<typeof messageInput>,
): Promise<PrivateMessageRow> {
  const conversation = await findConversationForUpdate(trx, actor, conversationId);
  const barred = await whyNoMessage(trx, actor, conversation);
  if (barred) throw forbidden(barred);
  // Whoever answers for the team hears of the next answer.
  if (conversation.addressee_id)
    await insertMissing(trx, 'participants', [participantRow(actor, conversation, signedIn(actor).id)]);
  return storeMessage(trx, actor, conversation, input.body);
}

async function storeMessage(
  trx: Trx,
  actor: Actor,
  conversation: ConversationRow,
  source: string,
): Promise<PrivateMessageRow> {
  const author_id = signedIn(actor).id;
  await refuseUnlessWithinAllowance(trx, actor, conversation);
  const text = screenUnseen(actor.site, source);
  // A mention would tell nobody, so a name stays text.
  const referents = await findReferents(trx, { ...text, mentions: [], quotedMentions: [] }, { writerIds: [author_id] });
  const [number, created_at] = [conversation.last_number + 1, Date.now()];
  const row = {
    conversation_id: conversation.id,
    number,
    author_id,
    removal_id: null,
    created_at,
    body: written(source),
    referents,
  };
  const message = { id: await insert(trx, 'private_messages', row), ...row };
  await update(trx, 'conversations', conversation.id, { last_number: number, last_message_at: created_at });
  await attachToMessage(trx, message, [...text.uploads, ...text.files]);

  const others = (await presentIn(trx, conversation)).filter((id) => id !== author_id);
  const deaf = conversation.addressee_id ? [] : await whoIgnores(trx, author_id, others);
  await markUnreadFor(
    trx,
    actor.site,
    conversation,
    others.filter((id) => !deaf.includes(id)),
  );
  return message;
}
