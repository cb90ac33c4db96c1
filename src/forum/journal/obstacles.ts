// What can stand in the way of an undo. Each check names the later action, so that it can be undone first.

import type { Db, Query } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow, CategoryRow, ChangeRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { conflict } from '../refusal.ts';
import { categoriesOf, describe, loadAction } from './actions.ts';
import { type ActionKind, kindOf } from './kinds.ts';
import { seesAction } from './oversight.ts';
import { changesInForce, withLaterChanges } from './reversal.ts';

export async function refuseIfObstructed(db: Db, actor: Actor, action: ActionRow, memberId?: number): Promise<void> {
  const inForce = (): Query => changesInForce(db, action.id, memberId);
  const obstacleId =
    (await endedBy(db, action, memberId)) ??
    (await overwrittenBy(db, inForce())) ??
    (await categoryDeletedBy(db, action, inForce())) ??
    (action.kind === 'topic.split' || action.kind === 'topic.merge' ? await displacedBy(inForce()) : undefined);
  if (obstacleId) throw await obstacleRefusal(db, actor, obstacleId);

  const cause = await OUTSIDE_THE_LOG[action.kind as ActionKind]?.(db, inForce());
  if (cause) throw conflict(cause);
}

/** Members' own changes are not in the journal, so each kind of action that they can obstruct has a check here. */
const OUTSIDE_THE_LOG: Partial<Record<ActionKind, (db: Db, inForce: Query) => Promise<Message | false>>> = {
  'post.edit': editedSince,
  'review.approve': editedSince,
  async 'member.rename'(db, inForce) {
    const key: ChangeRow | undefined = await inForce.where('c.field', 'name_key').first();
    if (!key) return false;
    const taken = db('members')
      .where({ name_key: JSON.parse(key.old_value) })
      .whereNot({ id: key.subject_id });
    return (await exists(taken)) && msg('undo.nameTaken');
  },
  async 'member.clear'(_db, inForce) {
    const refilled = inForce
      .join('members as m', 'm.id', 'c.subject_id')
      .whereRaw("case c.field when 'bio' then m.bio else m.avatar_key end is not null");
    return (await exists(refilled)) && msg('undo.profileRefilled');
  },
};

async function editedSince(_db: Db, inForce: Query): Promise<Message | false> {
  const edited = inForce
    .join('posts as p', 'p.id', 'c.subject_id')
    .where({ 'c.subject': 'posts', 'c.field': 'revision' })
    .whereRaw('p.revision <> c.new_value + 0 and p.revision <> c.old_value + 0');
  return (await exists(edited)) && msg('undo.editedSince');
}

export async function obstacleRefusal(db: Db, actor: Actor, obstacleId: number): Promise<Error> {
  const obstacle = await loadAction(db, obstacleId);
  const { id } = obstacle;
  const remedy = kindOf(obstacle).undoable ? msg('undo.undoThatFirst') : msg('undo.thatIsFinal');
  return conflict(
    seesAction(actor, obstacle, await categoriesOf(db, obstacle))
      ? msg('undo.obstructedBy', { id, summary: describe(obstacle), remedy })
      : msg('undo.obstructed', { id, remedy }),
  );
}

/** A purge or another undo has left nothing to restore. A split or merge needs every one of its changes. */
async function endedBy(db: Db, action: ActionRow, memberId?: number): Promise<number | undefined> {
  const whole = action.kind === 'topic.split' || action.kind === 'topic.merge';
  if (!whole && (await exists(changesInForce(db, action.id, memberId).whereNot('c.subject', 'reviews'))))
    return undefined;
  const changes = db('changes').where({ action_id: action.id, ...(memberId !== undefined && { member_id: memberId }) });
  return (await changes.whereNotNull('ended_by').first('ended_by'))?.ended_by;
}

/** The same field was changed again, and not simply back. */
async function overwrittenBy(db: Db, inForce: Query): Promise<number | undefined> {
  const newer = db('changes as n').whereRaw(
    'n.subject_id = c.subject_id and n.subject = c.subject and n.field = c.field and n.id > later.id and n.ended_by is null',
  );
  const row = await withLaterChanges(inForce)
    .whereRaw('later.field = c.field and later.new_value <> c.old_value')
    .whereNotExists(newer)
    .first('later.action_id');
  return row?.action_id;
}

/** Nothing can go back into a category that has since been deleted. */
async function categoryDeletedBy(db: Db, action: ActionRow, inForce: Query): Promise<number | undefined> {
  const deleted: CategoryRow[] = await db('categories').where('removal_id', '<>', action.id);
  if (deleted.length === 0) return undefined;
  const destination = "case c.field when 'category_id' then c.old_value + 0 when 'removal_id' then t.category_id end";
  const row = await inForce
    .join('topics as t', 't.id', 'c.subject_id')
    .where('c.subject', 'topics')
    .whereRaw(`${destination} in (${deleted.map((category) => category.id).join(',')})`)
    .first(db.raw(`${destination} as id`));
  return deleted.find((category) => category.id === Number(row?.id))?.removal_id ?? undefined;
}

/** If either topic of a split or merge was since moved or deleted, moving the posts back would hide or expose them. */
async function displacedBy(inForce: Query): Promise<number | undefined> {
  const row = await withLaterChanges(inForce)
    .where('c.field', 'reshaped_by')
    .whereIn('later.field', ['category_id', 'removal_id'])
    .orderBy('later.id', 'desc')
    .first('later.action_id');
  return row?.action_id;
}
