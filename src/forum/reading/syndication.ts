// What feeds and the sitemap list. Both are for the open web, so both always read as a guest.

import type { Db } from '../../db/connection.ts';
import { highestId } from '../../db/queries.ts';
import type { MemberRow, TopicRow } from '../../db/rows.ts';
import { withAbsoluteAddresses } from '../../text/markup/absolute.ts';
import { guest } from '../access/actor.ts';
import { inCategories, listedPosts, listedTopics, readableCategories, readableWithin } from '../access/visibility.ts';
import { absoluteUrl, type Site } from '../site/site.ts';
import { findTopicThroughMerges } from '../store/lookup.ts';
import { categoryLabel, findCategory } from './categories.ts';
import { type Displayed, forDisplay, type PostView, presentPost } from './posts.ts';
import { topicLink } from './topics.ts';

const ENTRIES = 30;
const SITEMAP_SPAN = 2000;

export interface Feed {
  title: string;
  url: string;
  updatedAt: number;
  entries: (PostView & { title: string })[];
}

type Entry = Displayed & Pick<TopicRow, 'title'>;

function presentEntries(site: Site, rows: Entry[]): Feed['entries'] {
  return rows.map((row) => {
    const { title, url } = topicLink(site, { id: row.topic_id, title: row.title });
    const post = presentPost(guest(site), row);
    // Few feed readers honour xml:base.
    return { ...post, title, html: withAbsoluteAddresses(post.html, absoluteUrl(site, url)) };
  });
}

function lastChange(rows: Entry[]): number | null {
  return rows.length === 0 ? null : Math.max(...rows.map((row) => row.edited_at ?? row.created_at));
}

/** The date of an empty feed. It stays put, so that a feed reader sees no news where there is none. */
async function foundedAt(db: Db): Promise<number> {
  const founder: Pick<MemberRow, 'created_at'> | undefined = await db('members')
    .whereNull('import_key')
    .orderBy('id')
    .first('created_at');
  return founder?.created_at ?? Date.now();
}

/** The newest topics of the site or of a category. */
export async function topicsFeed(db: Db, site: Site, categoryId?: number): Promise<Feed> {
  const reader = guest(site);
  const category = categoryId === undefined ? null : categoryLabel(site, findCategory(reader, categoryId).id);
  const ids: number[] = await inCategories(listedTopics(db, reader), readableWithin(reader, categoryId))
    .orderBy('t.created_at', 'desc')
    .orderBy('t.id', 'desc')
    .limit(ENTRIES)
    .pluck('t.first_post_id');
  const rows: Entry[] = await forDisplay(listedPosts(db, reader))
    .select('t.title')
    .whereIn('p.id', ids)
    .orderBy('p.created_at', 'desc');
  const title = category ? `${category.name} · ${site.settings.name}` : site.settings.name;
  const updatedAt = lastChange(rows) ?? (await foundedAt(db));
  return { title, url: category?.url ?? '/', updatedAt, entries: presentEntries(site, rows) };
}

export async function postsFeed(db: Db, site: Site, topicId: number): Promise<Feed> {
  const reader = guest(site);
  const topic = await findTopicThroughMerges(db, reader, topicId);
  const newest = listedPosts(db, reader).where('p.topic_id', topic.id).orderBy('p.created_at', 'desc').limit(ENTRIES);
  const rows: Entry[] = await forDisplay(newest).select('t.title');
  const updatedAt = lastChange(rows) ?? topic.created_at;
  return { ...topicLink(site, topic), updatedAt, entries: presentEntries(site, rows) };
}

export interface Location {
  url: string;
  changedAt?: number;
}

/** Each part of the sitemap covers a fixed span of topic ids, so that none takes a long scan. */
export async function sitemapParts(db: Db): Promise<number> {
  return Math.max(1, Math.ceil((await highestId(db, 'topics')) / SITEMAP_SPAN));
}

export async function sitemapPart(db: Db, site: Site, part: number): Promise<Location[]> {
  const reader = guest(site);
  const topics: TopicRow[] = await listedTopics(db, reader)
    .whereBetween('t.id', [(part - 1) * SITEMAP_SPAN + 1, part * SITEMAP_SPAN])
    .select('t.id', 't.title', 't.last_posted_at');
  const locations = topics.map((topic) => ({ url: topicLink(site, topic).url, changedAt: topic.last_posted_at }));
  if (part > 1) return locations;
  const slugs: string[] = await db('pages').pluck('slug');
  const categories = readableCategories(reader).map((category) => categoryLabel(site, category.id).url);
  return [
    ...['/', '/announcements', ...categories, ...slugs.map((slug) => `/pages/${slug}`)].map((url) => ({ url })),
    ...locations,
  ];
}
