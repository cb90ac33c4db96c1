// Whether what somebody is confirming is still what they were shown.

import type { Db, Query } from '../../db/connection.ts';
import { exists, idList } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { conflict } from '../refusal.ts';
import type { JournaledTable } from '../store/tables.ts';

/** SQL for when post `p` last got words that nobody had read: its text or, for an opening post, its tags. */
export const LAST_WRITTEN = `(case when p.retagged_at > coalesce(p.edited_at, p.created_at) then p.retagged_at
  else coalesce(p.edited_at, p.created_at) end)`;

/** Whether an action, or the undoing of one, has changed these fields of these rows after that time. */
export async function changedSince(
  db: Db,
  subject: JournaledTable,
  ids: number[] | Query,
  fields: string[],
  time: number | undefined,
): Promise<boolean> {
  if (time === undefined) return false;
  const recent: number[] = await db('actions').where('created_at', '>', time).pluck('id');
  if (recent.length === 0) return false;
  const changed = db('changes')
    .where({ subject })
    .whereRaw('subject_id in ?', [Array.isArray(ids) ? db.raw(`(${idList(ids)})`) : ids])
    .whereIn('field', fields)
    .whereRaw(`(action_id in (${idList(recent)}) or ended_by in (${idList(recent)}))`);
  return exists(changed);
}

/** Refuses a confirmation that was shown before these fields of these topics changed. */
export async function refuseIfChangedSince(
  db: Db,
  topicIds: number[] | Query,
  fields: string[],
  shownAt: number | undefined,
): Promise<void> {
  if (await changedSince(db, 'topics', topicIds, fields, shownAt)) throw conflict(msg('confirm.changedSince'));
}
