// Comparing who reads one category with who reads another.

import type { Audience } from '../../db/rows.ts';
import type { Category, Role, Site } from '../site/site.ts';
import { grants } from './policy.ts';

const BREADTH: Record<Audience, number> = { roles: 0, members: 1, everyone: 2 };

type Readership = Pick<Category, 'id' | 'read_by' | 'admitted'>;

function rolesReading(site: Site, category: Readership): Role[] {
  return site.roles.filter((role) => category.admitted.read.includes(role.id) || grants(role, 'moderate', category.id));
}

/** Whether `to` lets anybody read who cannot read `from`. */
export function hasMoreReaders(site: Site, to: Readership | undefined, from: Readership | undefined): boolean {
  if (!to || !from) return false;
  if (to.read_by !== 'roles' || from.read_by !== 'roles') return BREADTH[to.read_by] > BREADTH[from.read_by];
  const already = rolesReading(site, from);
  return rolesReading(site, to).some((role) => !already.includes(role));
}

export function widens(site: Site, fromId: number, toId: number): boolean {
  return hasMoreReaders(site, site.categories.get(toId), site.categories.get(fromId));
}
