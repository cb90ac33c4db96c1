import type { Db, Query, Trx } from '../../db/connection.ts';
import { exists, groupBy } from '../../db/queries.ts';
import type { ActionRow, ChangeRow } from '../../db/rows.ts';
import type { JournaledTable } from '../store/tables.ts';
import { applyUpdates, type RowUpdate } from '../store/updates.ts';
import type { Phase } from './actions.ts';

const BATCH = 500;

/** An action's changes, as `c`, that are still in force: all of them, or one member's part. */
export function changesInForce(db: Db, actionId: number, memberId?: number): Query {
  const changes = db('changes as c').where({ 'c.action_id': actionId, 'c.ended_by': null });
  return memberId === undefined ? changes : changes.where('c.member_id', memberId);
}

/** Joins, as `later`, the changes that other actions have since made to the same rows, and that are still in force. */
export function withLaterChanges(changes: Query): Query {
  return changes
    .join('changes as later', { 'later.subject_id': 'c.subject_id', 'later.subject': 'c.subject' })
    .whereRaw('later.id > c.id and later.action_id <> c.action_id and later.ended_by is null');
}

/** SQL for whether action `a` still affects a member: it is a warning, or some of their part has not been put back. */
export function stillAffects(memberColumn: string): string {
  return `(a.state in ('running', 'done') and (a.kind = 'member.warn' or exists (
    select 1 from changes c where c.member_id = ${memberColumn} and c.action_id = a.id and c.ended_by is null
    and not exists (
      select 1 from changes later where later.subject_id = c.subject_id and later.subject = c.subject
      and c.field = 'removal_id' and later.field = c.field and later.id > c.id and later.ended_by is null))))`;
}

export async function reverseBatch(
  trx: Trx,
  undo: ActionRow,
  { actionId, memberId }: Extract<Phase, { subject: 'undo' }>,
): Promise<{ completed: number; finished: boolean }> {
  const inForce = changesInForce(trx, actionId);
  // One member's topics cannot come back without the category that was deleted with them.
  if (memberId !== undefined) inForce.whereRaw("(c.member_id = ? or c.subject = 'categories')", [memberId]);
  // Newest first, so that the front pages fill again at once.
  const changes: ChangeRow[] = await inForce.orderBy('c.id', 'desc').limit(BATCH);
  const ids = changes.map((each) => each.id);
  // What a later action has already put back is left alone, and that later change has nothing more to undo.
  const overtaken: { id: number; later_id: number }[] = await withLaterChanges(trx('changes as c').whereIn('c.id', ids))
    .whereRaw('later.field = c.field')
    .select('c.id', 'later.id as later_id');
  const skipped = new Set(overtaken.map((row) => row.id));

  await applyUpdates(trx, inverse(changes.filter((each) => !skipped.has(each.id))));
  await trx('changes')
    .whereIn('id', [...ids, ...overtaken.map((row) => row.later_id)])
    .update({ ended_by: undo.id });

  const finished = changes.length < BATCH;
  if (finished && !(await exists(changesInForce(trx, actionId).modify(ownedOnly, memberId)))) {
    await trx('actions')
      .where({ id: actionId })
      .whereNot({ state: 'running' })
      .update({ state: 'undone', undone_by: undo.id });
  }
  return { completed: changes.length, finished };
}

/** An appeal undoes one member's part. Changes that belong to no member, such as closed reports, need not be undone too. */
function ownedOnly(changes: Query, memberId?: number): void {
  if (memberId !== undefined) changes.whereNotNull('c.member_id');
}

function inverse(changes: ChangeRow[]): RowUpdate[] {
  const groups = groupBy(changes, (each) => `${each.subject} ${each.field} ${each.old_value}`).values();
  return [...groups].flatMap((group) => {
    const [first] = group;
    if (!first) return [];
    return {
      subject: first.subject as JournaledTable,
      ids: group.map((each) => each.subject_id),
      values: { [first.field]: JSON.parse(first.old_value) },
    };
  });
}
