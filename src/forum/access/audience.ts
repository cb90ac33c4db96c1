// Comparing who reads one category with who reads another, or the same one after a change.

import type { Category, CategoryTree } from '../site/category-tree.ts';
import type { Role, Site } from '../site/site.ts';
import { grants, opens, type Pass } from './policy.ts';

/** People who get into the same categories: guests, members without a role, or those with just these roles. */
export type Group = Pass;

const groupsBySite = new WeakMap<Site, Group[]>();

/** Two roles together can open a sub-category that neither does alone, so each set that a member has is a group. */
export function groupsOf(site: Site): Group[] {
  const known = groupsBySite.get(site);
  if (known) return known;
  const sets: Role[][] = [[], ...site.roles.map((role) => [role]), ...site.rolesByMember.values()];
  const different = new Map(sets.map((roles) => [roles.map(({ id }) => id).join(), roles])).values();
  const members = [...different].map((roles) => ({ approved: true, empowered: true, roles }));
  const all = [{ approved: false, empowered: false, roles: [] }, ...members];
  groupsBySite.set(site, all);
  return all;
}

export function reads(group: Group, category: Category): boolean {
  return category.above.every((outer) => opens(group, outer)) && opens(group, category);
}

export function moderates(group: Group, category: Category): boolean {
  return group.roles.some((role) => grants(role, 'moderate', category)) && reads(group, category);
}

/** Whether `to` lets anybody read who cannot read `from`. */
function hasMoreReaders(site: Site, to: Category | undefined, from: Category | undefined): boolean {
  if (!to || !from || isPublic(from)) return false;
  return groupsOf(site).some((group) => reads(group, to) && !reads(group, from));
}

export function isPublic(category: Category): boolean {
  return category.read_by === 'everyone' && category.above.every((outer) => outer.read_by === 'everyone');
}

export function widens(site: Site, fromId: number, toId: number): boolean {
  return hasMoreReaders(site, site.categories.get(toId), site.categories.get(fromId));
}

/** Those of the category's family that would gain readers if the tree became `after`. */
export function openedBy(site: Site, category: Category, after: CategoryTree): number[] {
  return category.familyIds.filter((id) => hasMoreReaders(site, after.get(id), site.categories.get(id)));
}
