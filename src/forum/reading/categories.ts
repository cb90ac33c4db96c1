import type { Db } from '../../db/connection.ts';
import type { TopicRow } from '../../db/rows.ts';
import { slugOf } from '../../text/slug.ts';
import type { Actor } from '../access/actor.ts';
import { admits, can } from '../access/policy.ts';
import { readableCategories, readableIds } from '../access/visibility.ts';
import { found, missing } from '../refusal.ts';
import type { Category, Site } from '../site/site.ts';

export interface CategoryLabel {
  id: number;
  name: string;
  url: string;
  colour: number;
  private: boolean;
}

export interface CategoryView extends CategoryLabel {
  description: string;
}

export interface Totals {
  topicCount: number;
  postCount: number;
}

export function categoryLabel(site: Site, id: number): CategoryLabel {
  const { name, colour, read_by } = found(site.categories.get(id), 'category');
  return { id, name, colour, private: read_by !== 'everyone', url: `/c/${id}/${slugOf(name)}` };
}

export function presentCategory(site: Site, category: Category): CategoryView {
  return {
    ...categoryLabel(site, category.id),
    description: category.description,
  };
}

export function findCategory(actor: Actor, id: number): Category {
  const category = actor.site.categories.get(id);
  if (!category || !admits(actor, 'read', category)) throw missing('category');
  return category;
}

/** Where the actor can start a topic or an announcement. */
export function openCategories(actor: Actor): CategoryLabel[] {
  return readableCategories(actor)
    .filter((category) => admits(actor, 'start', category) || can(actor, 'announce', category.id))
    .map((category) => categoryLabel(actor.site, category.id));
}

export function totalsOf(db: Db, actor: Actor, categoryId?: number): Promise<Totals> {
  return totalsIn(
    db,
    readableIds(actor).filter((id) => id === (categoryId ?? id)),
  );
}

export async function totalsIn(db: Db, ids: number[]): Promise<Totals> {
  return db('categories')
    .whereIn('id', ids)
    .first(db.raw('coalesce(sum(topic_count), 0) as topicCount, coalesce(sum(post_count), 0) as postCount'));
}

/** The categories that the actor reads, each with its number of topics. */
export async function categorySizes(db: Db, actor: Actor): Promise<(CategoryLabel & Pick<Totals, 'topicCount'>)[]> {
  const rows: { id: number; topic_count: number }[] = await db('categories')
    .whereIn('id', readableIds(actor))
    .select('id', 'topic_count')
    .orderBy(['position', 'id']);
  return rows.map((row) => ({ ...categoryLabel(actor.site, row.id), topicCount: row.topic_count }));
}

export type Latest = Pick<TopicRow, 'id' | 'title' | 'last_posted_at'>;

/** The categories that the actor reads, each with its counts and its most recently active topic. */
export async function categoryDirectory(
  db: Db,
  actor: Actor,
): Promise<(CategoryView & Totals & { latest: Latest | null })[]> {
  // The index leads with `pinned`, so the latest topic is the later of two: one pinned and one not.
  const top = (pinned: number): string =>
    `(select id from topics where standing = 'live' and category_id = c.id and pinned = ${pinned}
      order by last_posted_at desc, id desc limit 1)`;
  const rows: (Totals & { id: number; pinned: number | null; other: number | null })[] = await db('categories as c')
    .whereIn('c.id', readableIds(actor))
    .select('c.id', 'c.topic_count as topicCount', 'c.post_count as postCount')
    .select(db.raw(`${top(1)} as pinned, ${top(0)} as other`))
    .orderBy(['c.position', 'c.id']);
  const topics: Latest[] = await db('topics')
    .whereIn(
      'id',
      rows.flatMap((row) => [row.pinned ?? 0, row.other ?? 0]),
    )
    .select('id', 'title', 'last_posted_at')
    .orderBy('last_posted_at', 'desc');
  return rows.map(({ id, pinned, other, ...totals }) => ({
    ...presentCategory(actor.site, findCategory(actor, id)),
    ...totals,
    latest: topics.find((topic) => topic.id === pinned || topic.id === other) ?? null,
  }));
}
