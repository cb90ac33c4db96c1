import type { Db } from '../../db/connection.ts';
import type { Actor } from '../access/actor.ts';
import type { Category } from '../site/category-tree.ts';
import type { Byline, BylineColumns } from '../store/byline.ts';
import { byline, withByline } from '../store/byline.ts';
import type { CategoryLabel } from './categories.ts';
import { categoryLabel } from './categories.ts';
export type Following = 'following' | 'normal' | 'muted';

/** The outermost of the category and those above it that the member follows. That takes in all within it. */
export async function followedAround(
  db: Db,
  { member, site }: Actor,
  category: Category,
): Promise<CategoryLabel | null> {
  if (!member) return null;
  const followed: number[] = await db('category_follows')
    .where({ member_id: member.id })
    .whereIn('category_id', category.lineageIds)
    .pluck('category_id');
  const id = category.lineageIds.find((each) => followed.includes(each));
  return id ? categoryLabel(site, id) : null;
}

export async function ignoredMembers(db: Db, { member, site }: Actor): Promise<Byline[]> {
  const rows: BylineColumns[] = await withByline(db('ignores as i'), 'i.ignored_id').where(
    'i.member_id',
    member?.id ?? 0,
  );
  return rows.map((row) => byline(site, row));
}

export function ignoredBy(db: Db, memberId: number): Promise<number[]> {
  return db('ignores').where({ member_id: memberId }).pluck('ignored_id');
}
