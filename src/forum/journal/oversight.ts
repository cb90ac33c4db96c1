// Who may see and undo an entry of the log.
import type { Db, Query } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { admits, can, canEverywhere } from '../access/policy.ts';
import type { Category } from '../site/category-tree.ts';
import type { Power } from '../site/permissions.ts';
import { kindOf } from './kinds.ts';

/** A deleted category counts for those who could read it. A purged one has lost its rules, so only admins count. */
export function readsOrOnceRead(actor: Actor, category: Category | undefined): boolean {
  return category ? admits(actor, 'read', { ...category, removal_id: null }) : can(actor, 'administer');
}

function hasPowerInAll(actor: Actor, power: Power, categoryIds: number[]): boolean {
  return (
    can(actor, power) &&
    categoryIds.every((id) => can(actor, power, id) && readsOrOnceRead(actor, actor.site.categories.get(id)))
  );
}

export function seesAction(actor: Actor, action: ActionRow, categoryIds: number[]): boolean {
  if (action.actor_id !== null && action.actor_id === actor.member?.id) return true;
  const logged = categoryIds.length > 0 ? hasPowerInAll(actor, 'log', categoryIds) : canEverywhere(actor, 'log');
  return logged || mayReverse(actor, action, categoryIds);
}

export function mayReverse(actor: Actor, action: ActionRow, categoryIds: number[]): boolean {
  const { undoable, power } = kindOf(action);
  if (!undoable) return false;
  if (action.kind === 'post.withdraw' && action.actor_id === actor.member?.id) return true;
  if (action.kind === 'members.spam' && !canEverywhere(actor, 'moderate')) return false;
  // A moderator of one category may take back their own move into another.
  const own =
    action.actor_id === actor.member?.id &&
    categoryIds.every((id) => readsOrOnceRead(actor, actor.site.categories.get(id)));
  if (own && categoryIds.some((id) => can(actor, power, id))) return true;
  return categoryIds.length > 0 ? hasPowerInAll(actor, power, categoryIds) : canEverywhere(actor, power);
}

/** Narrows actions, as `a`, to those that touched only categories that pass the test. */
export function onlyWithin(db: Db, actions: Query, actor: Actor, test: (category: Category) => boolean): Query {
  if (can(actor, 'administer')) return actions;
  const open = [...actor.site.categories.values()].filter(test).map((category) => category.id);
  return actions.whereNotExists(linkedCategories(db).whereNotIn('f.category_id', open));
}

export function linkedCategories(db: Db): Query {
  return db('action_categories as f').whereRaw('f.action_id = a.id');
}
