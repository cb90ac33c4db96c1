// Where in the tree a category can stand. Creating, moving and undoing all ask here.

import { foldKey } from '../../text/fold.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Category, type CategoryTree, familyOf } from '../site/category-tree.ts';

export const MOST_LEVELS = 8;

export function childrenOf(tree: CategoryTree, parentId: number | null): Category[] {
  return [...tree.values()].filter((category) => category.parent_id === parentId && category.removal_id === null);
}

/** The category within that parent, other than `ownId`, that has this name. */
export function namesake(tree: CategoryTree, parentId: number | null, name: string, ownId = 0): Category | undefined {
  return childrenOf(tree, parentId).find((other) => other.id !== ownId && foldKey(other.name) === foldKey(name));
}

/** Null if the category, with all that is in it, can stand within that parent. Without a category: a new one. */
export function whyNotWithin(tree: CategoryTree, parent: Category | null, category?: Category): Message | null {
  if (category && parent?.lineageIds.includes(category.id)) return msg('category.withinItself');
  const levels = category
    ? Math.max(...familyOf(tree, category).map((each) => each.above.length)) - category.above.length + 1
    : 1;
  if ((parent?.lineageIds.length ?? 0) + levels > MOST_LEVELS) return msg('category.tooDeep', { most: MOST_LEVELS });
  const twin = category && namesake(tree, parent?.id ?? null, category.name, category.id);
  return twin ? msg('category.nameTakenThere', { name: twin.name }) : null;
}

/** For a category that goes last among its siblings. */
export function nextPosition(tree: CategoryTree): number {
  return Math.max(0, ...[...tree.values()].map(({ position }) => position)) + 1;
}
