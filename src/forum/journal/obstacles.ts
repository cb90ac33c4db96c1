// What can stand in the way of an undo. Each check names the later action, so that it can be undone first.

import type { Db, Query } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow, CategoryRow, ChangeRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { conflict } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import { namesake, whyNotWithin } from '../store/category-places.ts';
import type { Part } from './actions.ts';
import { categoriesOf, describe, loadAction } from './actions.ts';
import { changesInForce, changesOf, placeBefore, withLaterChanges } from './in-force.ts';
import { type ActionKind, kindOf } from './kinds.ts';
import { seesAction } from './oversight.ts';

export async function refuseIfObstructed(db: Db, actor: Actor, action: ActionRow, part: Part): Promise<void> {
  const inForce = (): Query => changesInForce(db, part);
  const obstacleId =
    (await endedBy(db, action, part)) ??
    (await overwrittenBy(db, inForce())) ??
    (await restatedBy(db, inForce())) ??
    (await categoryDeletedBy(db, action, inForce())) ??
    (await parentDeletedBy(db, actor.site, action)) ??
    (kindOf(action).whole ? await displacedBy(inForce()) : undefined);
  if (obstacleId) throw await obstacleRefusal(db, actor, obstacleId);

  const cause = await OUTSIDE_THE_LOG[action.kind as ActionKind]?.(db, inForce(), action, actor.site);
  if (cause) throw conflict(cause);
}

/** Members' own changes, and categories' names, are not in the journal, so each kind of action that they can obstruct has a check here. */
const OUTSIDE_THE_LOG: Partial<
  Record<ActionKind, (db: Db, inForce: Query, action: ActionRow, site: Site) => Promise<Message | false>>
> = {
  'post.edit': editOvertaken,
  'review.approve': editOvertaken,
  'answer.accept': answerChosenSince,
  'answer.clear': answerChosenSince,
  async 'member.rename'(db, inForce) {
    const key: ChangeRow | undefined = await inForce.where('c.field', 'name_key').first();
    if (!key) return false;
    const taken = db('members')
      .where({ name_key: JSON.parse(key.old_value) })
      .whereNot({ id: key.subject_id });
    return (await exists(taken)) && msg('undo.nameTaken');
  },
  'member.clear': profileRefilled,
  'members.spam': profileRefilled,
  async 'category.delete'(db, _inForce, action, site) {
    const back = await placeBefore(db, site, action);
    const twin = back && namesake(site.categories, back.parentId, back.category.name, back.category.id);
    return !!twin && msg('undo.categoryNameTaken', { name: twin.name });
  },
  async 'category.move'(db, _inForce, action, site) {
    const back = await placeBefore(db, site, action);
    if (!back) return false;
    const parent = back.parentId === null ? null : site.categories.get(back.parentId);
    if (parent === undefined) return msg('undo.parentPurged');
    return whyNotWithin(site.categories, parent, back.category) ?? false;
  },
};

async function profileRefilled(_db: Db, inForce: Query): Promise<Message | false> {
  const refilled = inForce
    .join('members as m', 'm.id', 'c.subject_id')
    .where('c.subject', 'members')
    .whereRaw("case c.field when 'bio' then m.bio when 'avatar_key' then m.avatar_key end is not null");
  return (await exists(refilled)) && msg('undo.profileRefilled');
}

async function answerChosenSince(_db: Db, inForce: Query): Promise<Message | false> {
  const chosen = inForce.join('topics as t', 't.id', 'c.subject_id').whereRaw(differsFromJournal('t.answer_id'));
  return (await exists(chosen)) && msg('undo.answerChosenSince');
}

async function editOvertaken(db: Db, inForce: Query): Promise<Message | false> {
  return (
    (await editedSince(inForce.clone())) || (await votedOnSince(db, inForce.clone())) || closingMovedSince(inForce)
  );
}

/** Another poll would take the place of one that has votes. */
async function votedOnSince(db: Db, inForce: Query): Promise<Message | false> {
  const replaced = inForce
    .join('posts as p', 'p.id', 'c.subject_id')
    .joinRaw('join revisions r on r.post_id = p.id and r.number = c.old_value + 0 and r.poll_id <> p.poll_id')
    .where({ 'c.subject': 'posts', 'c.field': 'revision' })
    .whereExists(db('votes').whereRaw('poll_id = p.poll_id'));
  return (await exists(replaced)) && msg('undo.votedOnSince');
}

async function closingMovedSince(inForce: Query): Promise<Message | false> {
  const moved = inForce
    .join('polls', 'polls.id', 'c.subject_id')
    .where('c.subject', 'polls')
    .whereRaw(differsFromJournal('polls.closes_at'));
  return (await exists(moved)) && msg('undo.editedSince');
}

/** SQL for whether a column of numbers has neither the value that the change `c` set, nor the one that it replaced. */
const differsFromJournal = (column: string): string =>
  `coalesce(cast(${column} as char), 'null') not in (c.new_value, c.old_value)`;

async function editedSince(inForce: Query): Promise<Message | false> {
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
async function endedBy(db: Db, action: ActionRow, part: Part): Promise<number | undefined> {
  if (!kindOf(action).whole && (await exists(changesInForce(db, part).whereNot('c.subject', 'reviews'))))
    return undefined;
  const ended = await changesOf(db, part).whereNotNull('c.ended_by').first('c.ended_by');
  return ended?.ended_by ?? action.ended_by ?? undefined;
}

/** The first release journaled nothing when a spammer was suspended for good already. Its notice is the record. */
async function restatedBy(db: Db, inForce: Query): Promise<number | undefined> {
  const journaled = db('changes').whereRaw("action_id = a.id and member_id = c.member_id and subject = 'members'");
  const granted = db('appeals').whereRaw("action_id = a.id and member_id = c.member_id and state = 'granted'");
  const row = await inForce
    .join('notifications as n', 'n.member_id', 'c.member_id')
    .join('actions as a', 'a.id', 'n.action_id')
    .where({
      'c.field': 'suspended_until',
      'n.kind': 'notice',
      'n.outcome': null,
      'a.kind': 'members.spam',
      'a.state': 'done',
    })
    .whereRaw('a.id > c.action_id')
    .whereNotExists(journaled)
    .whereNotExists(granted)
    .first('a.id');
  return row?.id;
}

/** SQL for a later change that suspends or locks. Even where that was so before, it is a decision of its own. */
const RESTRICTS = "c.field in ('suspended_until', 'locked', 'branch_locked') and later.new_value not in ('null', '0')";

/** The same field was changed again, and not simply back. */
async function overwrittenBy(db: Db, inForce: Query): Promise<number | undefined> {
  const newer = db('changes as n').whereRaw(
    'n.subject_id = c.subject_id and n.subject = c.subject and n.field = c.field and n.id > later.id and n.ended_by is null',
  );
  const row = await withLaterChanges(inForce)
    .whereRaw(`later.field = c.field and (later.new_value <> c.old_value or (${RESTRICTS}))`)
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

/** Nor can a category. */
async function parentDeletedBy(db: Db, site: Site, action: ActionRow): Promise<number | undefined> {
  const parentId = (await placeBefore(db, site, action))?.parentId;
  return site.categories.get(parentId ?? 0)?.removal_id ?? undefined;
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
