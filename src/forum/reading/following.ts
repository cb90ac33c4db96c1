import type { Db } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { Actor } from '../access/actor.ts';
import type { Byline, BylineColumns } from '../store/byline.ts';
import { byline, withByline } from '../store/byline.ts';
export type Following = 'following' | 'normal' | 'muted';

export async function followsCategory(db: Db, { member }: Actor, categoryId: number): Promise<boolean> {
  return member !== null && exists(db('category_follows').where({ member_id: member.id, category_id: categoryId }));
}

export async function ignoredMembers(db: Db, { member, site }: Actor): Promise<Byline[]> {
  const rows: BylineColumns[] = await withByline(db('ignores as i'), 'i.ignored_id').where(
    'i.member_id',
    member?.id ?? 0,
  );
  return rows.map((row) => byline(site, row));
}
