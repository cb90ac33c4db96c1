// Which of an action's changes are still in force, and for whom.

import type { Db, Query } from '../../db/connection.ts';
import type { ActionRow, ChangeRow } from '../../db/rows.ts';
import type { Category } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';
import type { Part } from './actions.ts';
import { kindOf } from './kinds.ts';

/** The part's changes, as `c`, in force or not. */
export function changesOf(db: Db, { actionId, memberId, bystander }: Part): Query {
  const changes = db('changes as c').where('c.action_id', actionId);
  if (memberId === undefined) return changes;
  if (!bystander) return changes.where('c.member_id', memberId);
  const repliedIn = db('posts')
    .where({ author_id: memberId })
    .whereIn('standing', ['live', 'waiting'])
    .select('topic_id');
  return changes.where('c.subject', 'topics').whereIn('c.subject_id', repliedIn);
}

export function changesInForce(db: Db, part: Part): Query {
  return changesOf(db, part).whereNull('c.ended_by');
}

/** What a member's appeal is about. */
export function partOf(action: ActionRow, memberId: number, bystander = false): Part {
  return kindOf(action).whole ? { actionId: action.id } : { actionId: action.id, memberId, bystander };
}

/** Joins, as `later`, the changes that other actions have since made to the same rows, and that are still in force. */
export function withLaterChanges(changes: Query): Query {
  return changes
    .join('changes as later', { 'later.subject_id': 'c.subject_id', 'later.subject': 'c.subject' })
    .whereRaw('later.id > c.id and later.action_id <> c.action_id and later.ended_by is null');
}

const IN_EFFECT = "a.state in ('running', 'done') and a.expired = 0";

/** A lifted suspension stays on the record. A restored post, or an unlocked topic, leaves nothing to complain of. */
const MOOT = `select 1 from changes later
  where later.subject_id = c.subject_id and later.subject = c.subject and later.field = c.field
  and later.id > c.id and later.ended_by is null
  and (c.field = 'removal_id' or (c.subject <> 'members' and later.new_value = c.old_value))`;

/** SQL for whether action `a` still affects a member: it is a warning, or some of their part has not been put back. */
export function stillAffects(member: string): string {
  return `(${IN_EFFECT} and (a.kind = 'member.warn' or exists (
    select 1 from changes c where c.member_id = ${member} and c.action_id = a.id and c.ended_by is null
    and not exists (${MOOT}))))`;
}

/** The same for a bystander: a topic with a reply of theirs is still in the trash. */
export function stillDisplaces(member: string): string {
  return `(${IN_EFFECT} and exists (
    select 1 from posts reply join topics place on place.id = reply.topic_id
    where reply.author_id = ${member} and reply.standing in ('live', 'waiting') and place.removal_id + 0 = a.id))`;
}

/** SQL for whether appeal `e`, against action `a`, has something left to win. */
export const APPEAL_MATTERS = `(case e.bystander when 1 then ${stillDisplaces('e.member_id')}
  else ${stillAffects('e.member_id')} end)`;

/** SQL for whether notice `n`, of action `a`, counts against its member. Neither a purge nor age wipes the record. */
export const ON_RECORD = `(${stillAffects('n.member_id')} or (a.state = 'done' and (n.outcome = 'upheld' or exists (
  select 1 from changes c join actions z on z.id = c.ended_by
  where c.member_id = n.member_id and c.action_id = a.id and z.kind = 'trash.purge'))))`;

/** The category that an action moved or deleted, and the parent that an undo would put it back in. */
export async function placeBefore(
  db: Db,
  site: Site,
  action: ActionRow,
): Promise<{ category: Category; parentId: number | null } | null> {
  if (action.kind !== 'category.move' && action.kind !== 'category.delete') return null;
  const change: ChangeRow | undefined = await changesInForce(db, { actionId: action.id })
    .where('c.subject', 'categories')
    .first();
  const category = change && site.categories.get(change.subject_id);
  if (!category) return null;
  return { category, parentId: change.field === 'parent_id' ? JSON.parse(change.old_value) : category.parent_id };
}
