import { z } from 'zod';
import { msg } from '../../text/messages/message.ts';
import { optionalLine } from '../fields.ts';

// Lists of categories. A category's counts and latest topic take in those within it that the actor reads.

import type { Db } from '../../db/connection.ts';
import { groupBy, idList } from '../../db/queries.ts';
import type { TopicRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import type { Actor } from '../access/actor.ts';
import { readableWithin } from '../access/visibility.ts';
import { type CategoryView, findCategory, presentCategory, type Totals } from './categories.ts';
import { topicLink } from './topics.ts';

export const categorySearchInput = z.object({ q: optionalLine(msg('noun.name'), 100) });

/** With more than this, a list offers to find one by name. */
export const EASILY_SCANNED = 20;

export type CountedCategory = CategoryView & Totals;

/** In display order: all that the actor reads, or one category and those within it. */
export async function countedCategories(db: Db, actor: Actor, withinId?: number): Promise<CountedCategory[]> {
  const ids = readableWithin(actor, withinId);
  const counted = new Map(
    ids.map((id) => [id, { ...presentCategory(actor.site, findCategory(actor, id)), topicCount: 0, postCount: 0 }]),
  );
  const rows: (Totals & { id: number })[] = await db('categories')
    .whereRaw(`id in (${idList(ids)})`)
    .select('id', 'topic_count as topicCount', 'post_count as postCount');
  for (const row of rows) {
    for (const category of findCategory(actor, row.id).lineageIds.flatMap((id) => counted.get(id) ?? [])) {
      category.topicCount += row.topicCount;
      category.postCount += row.postCount;
    }
  }
  return [...counted.values()];
}

/** Those that take topics and have only headings above them. */
export function mainCategories(actor: Actor, categories: CountedCategory[]): CountedCategory[] {
  return categories.filter(
    ({ id, heading }) => !heading && findCategory(actor, id).above.every((outer) => outer.heading),
  );
}

export interface Entry extends CountedCategory {
  latest: { title: string; url: string; postedAt: number } | null;
  /** Those directly within it. The ones deeper down are on their parents' pages. */
  children: CountedCategory[];
}

/** Entries under a heading, or a run of them between headings. */
export interface Section {
  heading: CountedCategory | null;
  entries: Entry[];
}

/** What is directly within a category or, for null, at the top. A heading's own children are shown in full too. */
export async function sectionsOf(
  db: Db,
  actor: Actor,
  categories: CountedCategory[],
  parentId: number | null,
): Promise<Section[]> {
  const entries = groupBy(await entriesOf(db, actor, categories), (entry) => entry.parentId);
  const sections: Section[] = [];
  for (const entry of entries.get(parentId) ?? []) {
    const last = sections.at(-1);
    if (entry.heading) sections.push({ heading: entry, entries: entries.get(entry.id) ?? [] });
    else if (last && !last.heading) last.entries.push(entry);
    else sections.push({ heading: null, entries: [entry] });
  }
  return sections;
}

/** The categories, at any depth, whose name or description has the text. */
export async function entriesMatching(
  db: Db,
  actor: Actor,
  categories: CountedCategory[],
  text: string,
): Promise<Entry[]> {
  return categoriesMatching(await entriesOf(db, actor, categories), text);
}

export function categoriesMatching<T extends CategoryView>(categories: T[], text: string): T[] {
  return categories.filter(({ name, description }) => foldKey(`${name}\n${description}`).includes(foldKey(text)));
}

async function entriesOf(db: Db, actor: Actor, categories: CountedCategory[]): Promise<Entry[]> {
  const latest = new Map<number, Latest>();
  for (const topic of await latestTopicsIn(db, categories)) {
    for (const id of actor.site.categories.get(topic.category_id)?.lineageIds ?? []) latest.set(id, topic);
  }
  const children = groupBy(categories, (category) => category.parentId);
  return categories.map((category) => {
    const topic = latest.get(category.id);
    return {
      ...category,
      latest: topic ? { ...topicLink(actor.site, topic), postedAt: topic.last_posted_at } : null,
      children: children.get(category.id) ?? [],
    };
  });
}

type Latest = Pick<TopicRow, 'id' | 'category_id' | 'title' | 'last_posted_at'>;

/** The latest last. The index leads with `pinned`, so each category gives two: one pinned and one not. */
async function latestTopicsIn(db: Db, categories: CountedCategory[]): Promise<Latest[]> {
  const top = (pinned: number): string =>
    `(select id from topics where standing = 'live' and category_id = c.id and pinned = ${pinned}
      order by last_posted_at desc, id desc limit 1)`;
  const rows: { pinned: number | null; other: number | null }[] = await db('categories as c')
    .whereRaw(`c.id in (${idList(categories.map(({ id }) => id))})`)
    .select(db.raw(`${top(1)} as pinned, ${top(0)} as other`));
  return db('topics')
    .whereRaw(`id in (${idList(rows.flatMap(({ pinned, other }) => [pinned ?? 0, other ?? 0]))})`)
    .select('id', 'category_id', 'title', 'last_posted_at')
    .orderBy(['last_posted_at', 'id']);
}
