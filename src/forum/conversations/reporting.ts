import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { findConversationForUpdate } from '../access/participation.ts';
import { conflict, forbidden } from '../refusal.ts';
import { addReview } from '../writing/queueing.ts';
import { reportInput } from '../writing/reports.ts';
import { findMessage } from './messages.ts';

export const messageReportInput = reportInput.pick({ reason: true });

/** This shows moderators the one message, and nothing else of its conversation. Whoever can receive one can report it. */
export async function reportMessage(
  trx: Trx,
  actor: Actor,
  messageId: number,
  input: z.output<typeof messageReportInput>,
): Promise<number> {
  const { message, conversation } = await findMessage(trx, actor, messageId);
  const member = signedIn(actor);
  if (message.author_id === member.id) throw forbidden(msg('report.ownMessage'));
  await findConversationForUpdate(trx, actor, conversation.id);

  const report = { kind: 'report', message_id: message.id, member_id: member.id } as const;
  if (await exists(trx('reviews').where({ ...report, settled_by: null }))) throw conflict(msg('report.messageTwice'));
  return addReview(trx, { ...report, note: input.reason });
}
