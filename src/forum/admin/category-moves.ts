// Moving a category, with all that is in it, and saying beforehand whom that lets in or shuts out.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { digest } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { refreshed } from '../access/actor.ts';
import type { Group } from '../access/audience.ts';
import { groupsOf, moderates, openedBy, reads } from '../access/audience.ts';
import { authorize } from '../access/policy.ts';
import { readableCategories } from '../access/visibility.ts';
import { blankable, id, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { readsOrOnceRead } from '../journal/oversight.ts';
import type { Choice } from '../reading/categories.ts';
import { findCategory } from '../reading/categories.ts';
import { conflict, forbidden, found, invalid } from '../refusal.ts';
import type { Category, CategoryTree } from '../site/category-tree.ts';
import { familyOf, treeWith } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';
import { MOST_LEVELS, nextPosition, whyNotWithin } from '../store/category-places.ts';

export const moveInput = z.object({
  parentId: blankable(id).meta({ description: 'Left out, it moves to the top.' }),
  reason,
  shown: z.string().optional().meta({ description: 'From the preview. If the effects are no longer those, 409.' }),
});

/** What a move changes for one group of people, and in which categories. */
export interface Effect {
  kind: 'gainsReading' | 'losesReading' | 'gainsModerating' | 'losesModerating';
  who: Message;
  categories: Choice[];
}

export interface MovePreview {
  effects: Effect[];
  /** Stands for the effects, so that a confirmation holds only while they stay the same. */
  shown: string;
}

interface Move {
  category: Category;
  parent: Category | null;
  after: CategoryTree;
}

export function previewMove(actor: Actor, categoryId: number, parentId: number | undefined): MovePreview {
  return previewOf(actor.site, planMove(actor, categoryId, parentId));
}

export async function moveCategory(
  trx: Trx,
  asking: Actor,
  categoryId: number,
  { parentId, reason, shown }: z.output<typeof moveInput>,
): Promise<ActionRow> {
  authorize(asking, 'categories');
  const actor = await refreshed(trx, asking);
  const { site } = actor;
  const move = planMove(actor, categoryId, parentId);
  if (shown !== undefined && shown !== previewOf(site, move).shown) throw conflict(msg('category.moveChanged'));

  const { category, parent, after } = move;
  const action = await logAction(trx, actor, 'category.move', {
    reason,
    categoryIds: [...category.familyIds, category.parent_id ?? categoryId, parent?.id ?? categoryId],
    details: { name: category.name, to: parent?.name, opened: openedBy(site, category, after) },
  });
  // Reordering is not journaled, so a position is not put back either.
  await trx('categories')
    .where({ id: categoryId })
    .update({ position: nextPosition(site.categories) });
  await change(trx, action, [{ subject: 'categories', ids: [categoryId], values: { parent_id: parent?.id ?? null } }]);
  return action;
}

/** The places that it could move to, apart from the top. */
export function possibleParents(actor: Actor, category?: Category): Category[] {
  return readableCategories(actor).filter(
    (other) => other.lineageIds.length < MOST_LEVELS && !(category && other.lineageIds.includes(category.id)),
  );
}

function planMove(actor: Actor, categoryId: number, parentId: number | undefined): Move {
  authorize(actor, 'categories');
  const tree = actor.site.categories;
  const category = findCategory(actor, categoryId);
  // Otherwise they could move a category that is closed to them beneath one that they moderate.
  if (!familyOf(tree, category).every((each) => readsOrOnceRead(actor, each)))
    throw forbidden(msg('category.moveForbidden'));
  const parent = parentId ? findCategory(actor, parentId) : null;
  if (category.parent_id === (parent?.id ?? null)) throw invalid('parentId', msg('category.thereAlready'));
  const misplaced = whyNotWithin(tree, parent, category);
  if (misplaced) throw invalid('parentId', misplaced);
  return { category, parent, after: treeWith(tree, categoryId, { parent_id: parent?.id ?? null }) };
}

const POWERS = [
  { has: reads, gained: 'gainsReading', lost: 'losesReading' },
  { has: moderates, gained: 'gainsModerating', lost: 'losesModerating' },
] as const;

function previewOf(site: Site, { category, after }: Move): MovePreview {
  const family = familyOf(site.categories, category).filter((each) => each.removal_id === null);
  const moved = (each: Category): Category => found(after.get(each.id));
  const effects = POWERS.flatMap(({ has, gained, lost }) => [
    ...effectsOf(site, gained, (group) => family.filter((each) => has(group, moved(each)) && !has(group, each))),
    ...effectsOf(site, lost, (group) => family.filter((each) => !has(group, moved(each)) && has(group, each))),
  ]);
  return { effects, shown: digest(JSON.stringify(effects)).slice(0, 16) };
}

/** A group is not named for what a wider one is named for already: all members for what a role is, say. */
function effectsOf(site: Site, kind: Effect['kind'], affected: (group: Group) => Category[]): Effect[] {
  const all = groupsOf(site).map((group) => ({ group, categories: affected(group) }));
  return all.flatMap(({ group, categories }) => {
    const said = all.filter((other) => isWider(other.group, group)).flatMap((other) => other.categories);
    const own = categories.filter((each) => !said.includes(each));
    return own.length > 0 ? { kind, who: nameOf(group), categories: own.map(({ id, name }) => ({ id, name })) } : [];
  });
}

function isWider(one: Group, other: Group): boolean {
  return one !== other && one.approved && other.approved && one.roles.every((role) => other.roles.includes(role));
}

function nameOf({ approved, roles }: Group): Message {
  if (!approved) return msg('group.guests');
  if (roles.length === 0) return msg('group.members');
  return msg('group.withRoles', { count: roles.length, names: roles.map(({ name }) => name) });
}
