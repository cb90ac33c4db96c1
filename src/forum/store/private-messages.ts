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
