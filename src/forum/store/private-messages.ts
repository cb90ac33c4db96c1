import type { Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';

/** For good, with the reports about them. */
export async function deleteMessages(trx: Trx, messageIds: number[]): Promise<void> {
  for (const ids of chunks(messageIds, 1000)) {
    await trx('reviews').whereIn('message_id', ids).delete();
    await trx('changes').where({ subject: 'private_messages' }).whereIn('subject_id', ids).delete();
    await trx('private_messages').whereIn('id', ids).delete();
  }
}

/** After messages were removed or brought back. */
export async function rederiveUnread(trx: Trx, conversationIds: number[]): Promise<void> {
  const unread =
    trx.raw(`exists (select 1 from private_messages m where m.conversation_id = participants.conversation_id
    and m.number > participants.read_through and m.removal_id is null and m.author_id <> participants.member_id)`);
  await trx('participants').whereIn('conversation_id', conversationIds).where({ left_after: null }).update({ unread });
}
