// Categories within categories. What each inherits is worked out here, once for each version of the site.

import { groupBy } from '../../db/queries.ts';
import type { CategoryRow } from '../../db/rows.ts';
import type { Right } from './permissions.ts';

export interface LooseCategory extends Omit<CategoryRow, 'topic_count' | 'post_count'> {
  admitted: Record<Right, number[]>;
}

export interface Category extends LooseCategory {
  /** The categories that it is within, the outermost first. */
  above: Category[];
  /** Its own id and those of the categories above it. */
  lineageIds: number[];
  /** Its own id and those of all the categories within it, deleted ones included. */
  familyIds: number[];
}

/** In display order: each category is followed by those within it. */
export type CategoryTree = Map<number, Category>;

export function nest(categories: LooseCategory[]): CategoryTree {
  const inOrder = categories.toSorted((a, b) => a.position - b.position || a.id - b.id);
  const children = groupBy(inOrder, (category) => category.parent_id);
  const tree: CategoryTree = new Map();
  const add = (loose: LooseCategory, above: Category[]): void => {
    const lineageIds = [...above.map(({ id }) => id), loose.id];
    const category = { ...loose, above, lineageIds, familyIds: [loose.id] };
    tree.set(category.id, category);
    for (const outer of above) outer.familyIds.push(category.id);
    for (const child of children.get(category.id) ?? []) add(child, [...above, category]);
  };
  for (const outermost of children.get(null) ?? []) add(outermost, []);
  return tree;
}

/** The tree as it would be after a change to one category. */
export function treeWith(tree: CategoryTree, id: number, changes: Partial<LooseCategory>): CategoryTree {
  return nest([...tree.values()].map((category) => (category.id === id ? { ...category, ...changes } : category)));
}

export function familyOf(tree: CategoryTree, category: Category): Category[] {
  return category.familyIds.flatMap((id) => tree.get(id) ?? []);
}

/** Such as "Garden › Vegetables". Only siblings must differ in name, so a list to choose from shows these. */
export function fullName(category: Category): string {
  return [...category.above, category].map(({ name }) => name).join(' › ');
}
