import type { Trx } from '../../db/connection.ts';
import { distinct, exists, groupBy, idList } from '../../db/queries.ts';
import type { ActionRow, ChangeRow } from '../../db/rows.ts';
import type { JournaledTable } from '../store/tables.ts';
import { applyUpdates, type RowUpdate } from '../store/updates.ts';
import type { Part } from './actions.ts';
import { change } from './changes.ts';
import { changesInForce, withLaterChanges } from './in-force.ts';

const BATCH = 500;

export async function reverseBatch(
  trx: Trx,
  undo: ActionRow,
  part: Part,
): Promise<{ completed: number; finished: boolean }> {
  // Newest first, so that the front pages fill again at once.
  const batch: ChangeRow[] = await changesInForce(trx, part).orderBy('c.id', 'desc').limit(BATCH);
  const changes = part.memberId === undefined ? batch : [...batch, ...(await goingWith(trx, part.actionId, batch))];
  const ids = changes.map((each) => each.id);
  // What a later action has already put back is left alone, and that later change has nothing more to undo.
  const overtaken: { id: number; later_id: number }[] = await withLaterChanges(trx('changes as c').whereIn('c.id', ids))
    .whereRaw('later.field = c.field')
    .select('c.id', 'later.id as later_id');
  const skipped = new Set([...overtaken.map((row) => row.id), ...(await ofSupersededEdits(trx, ids))]);
  const reversed = changes.filter((each) => !skipped.has(each.id));

  await applyUpdates(trx, inverse(reversed));
  await trx('changes')
    .whereIn('id', [...ids, ...overtaken.map((row) => row.later_id)])
    .update({ ended_by: undo.id });
  // A spammer's own part comes back only because staff have looked at just that.
  await keepSpamRemoved(
    trx,
    part.actionId,
    reversed.filter((each) => each.member_id !== part.memberId),
  );

  const finished = batch.length < BATCH;
  if (finished) await recordUndone(trx, undo, part);
  return { completed: batch.length, finished };
}

const idsOf = (changes: ChangeRow[], subject: JournaledTable): number[] =>
  changes.filter((each) => each.subject === subject && each.field === 'removal_id').map((each) => each.subject_id);

/** Changes that are no member's, and that one member's topics and posts bring back: their category, tags and reports. */
async function goingWith(trx: Trx, actionId: number, batch: ChangeRow[]): Promise<ChangeRow[]> {
  const reports = trx('reviews as q')
    .join('posts as p', 'p.id', 'q.post_id')
    .where('q.settled_by', actionId)
    .whereRaw(`(p.id in (${idList(idsOf(batch, 'posts'))}) or p.topic_id in (${idList(idsOf(batch, 'topics'))}))`)
    .select('q.id');
  return changesInForce(trx, { actionId })
    .whereNull('c.member_id')
    .whereRaw("(c.subject in ('categories', 'taggings') or (c.subject = 'reviews' and c.subject_id in ?))", [reports]);
}

/** An edit does not go back into the queue once its author has written a newer one, which approving it would replace. */
function ofSupersededEdits(trx: Trx, changeIds: number[]): Promise<number[]> {
  return trx('changes as c')
    .join('reviews as q', 'q.id', 'c.subject_id')
    .whereIn('c.id', changeIds)
    .where({ 'c.subject': 'reviews', 'q.kind': 'edit' })
    .whereRaw(EDIT_SUPERSEDED)
    .pluck('c.id');
}

/** SQL for whether the author of the edit in review `q` has edited the post again. */
export const EDIT_SUPERSEDED = `exists (select 1 from revisions newer
  where newer.post_id = q.post_id and newer.number > q.revision and newer.editor_id = q.member_id)`;

/** A removal for spam passes over what is in the trash already. If that comes back, it becomes part of the removal. */
async function keepSpamRemoved(trx: Trx, actionId: number, reversed: ChangeRow[]): Promise<void> {
  const restored = reversed.filter((each) => each.field === 'removal_id' && each.old_value === 'null');
  const removals: (ActionRow & { spammer: number })[] = await trx('changes as c')
    .join('actions as a', 'a.id', 'c.action_id')
    .join('members as m', 'm.id', 'c.subject_id')
    .whereIn('c.subject_id', distinct(restored.map((each) => each.member_id ?? 0)))
    .where({ 'c.subject': 'members', 'c.field': 'suspended_until', 'c.ended_by': null, 'a.kind': 'members.spam' })
    .where('a.id', '>', actionId)
    .where('m.suspended_until', '>', Date.now())
    .select('a.*', 'm.id as spammer');
  for (const removal of removals) {
    const theirs = restored.filter((each) => each.member_id === removal.spammer);
    const values = { removal_id: removal.id };
    await change(
      trx,
      removal,
      (['topics', 'posts', 'private_messages'] as const).map((subject) => ({
        subject,
        ids: idsOf(theirs, subject),
        values,
      })),
    );
  }
}

async function recordUndone(trx: Trx, undo: ActionRow, { actionId, memberId }: Part): Promise<void> {
  const left = changesInForce(trx, { actionId });
  if (memberId !== undefined) {
    await trx('notifications')
      .where({ action_id: actionId, member_id: memberId })
      .whereIn('kind', ['notice', 'bystander'])
      .update({ outcome: 'undone' });
    // Changes that belong to no member need not be undone too.
    left.whereNotNull('c.member_id');
  }
  if (await exists(left)) return;
  await trx('actions')
    .where({ id: actionId })
    .whereNot({ state: 'running' })
    .update({ state: 'undone', undone_by: undo.id });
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
