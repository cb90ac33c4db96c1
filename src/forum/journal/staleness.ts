import type { Db, Query } from '../../db/connection.ts';
import { exists, idList } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { conflict } from '../refusal.ts';

/** Refuses a confirmation that was shown before somebody changed, or undid a change to, these fields of these topics. */
export async function refuseIfChangedSince(
  db: Db,
  topicIds: number[] | Query,
  fields: string[],
  shownAt: number | undefined,
): Promise<void> {
  if (shownAt === undefined) return;
  const recent: number[] = await db('actions').where('created_at', '>', shownAt).pluck('id');
  if (recent.length === 0) return;
  const changed = db('changes')
    .where({ subject: 'topics' })
    .whereRaw('subject_id in ?', [Array.isArray(topicIds) ? db.raw(`(${idList(topicIds)})`) : topicIds])
    .whereIn('field', fields)
    .whereRaw(`(action_id in (${idList(recent)}) or ended_by in (${idList(recent)}))`);
  if (await exists(changed)) throw conflict(msg('confirm.changedSince'));
}
