// The console's listings of content. Staff see what was written, uncensored.
import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { count, idList } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { highlight } from '../../text/search/highlight.ts';
import type { Actor } from '../access/actor.ts';
import { inCategories, moderatedIds } from '../access/visibility.ts';
import { pageNumber } from '../fields.ts';
import { type Order, type Page, pageOfIds, paginateIds } from '../paging.ts';
import { totalsIn } from '../reading/categories.ts';
import { originalExcerpt } from '../reading/posts.ts';
import { type AuthoredTopic, presentAuthored, topicsWithAuthors } from '../reading/topics.ts';
import { original } from '../site/censor.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { ALIAS, filterInput, type Selection, type Subject, selected, selectionOf } from '../store/selection.ts';
import { isCommon, whereEachMatches } from '../store/text-matching.ts';

export const ROWS = 50;
/** The most rows listed for a text so common that counting its matches would take seconds. */
const MOST_LISTED = 500;

export const direction = z.enum(['asc', 'desc']).default('desc');

type Highlighted = { text: string; marked: boolean }[];

const TOPIC_SORTS = { started: 't.created_at', active: 't.last_posted_at', replies: 't.post_count', title: 't.title' };

export const topicListing = filterInput.extend({
  page: pageNumber,
  sort: z.enum(['started', 'active', 'replies', 'title']).default('started'),
  direction,
});

export interface ListedTopic extends AuthoredTopic {
  marked: Highlighted;
  reports: number;
}

export async function listTopics(
  db: Db,
  actor: Actor,
  { page, sort, direction, ...filter }: z.output<typeof topicListing>,
): Promise<Page<ListedTopic>> {
  const selection = await selectionOf(db, actor, filter);
  const order: Order = [
    [TOPIC_SORTS[sort], direction],
    ['t.id', direction],
  ];
  return listing(db, 'topics', selection, { page, order }, (ids) => topicRows(db, actor, ids, filter.text));
}

export async function topicRows(db: Db, { site }: Actor, ids: number[], text = ''): Promise<ListedTopic[]> {
  const rows = await topicsWithAuthors(db, ids);
  const reported: number[] = await db('reviews as q')
    .join('posts as p', 'p.id', 'q.post_id')
    .where({ 'q.kind': 'report', 'q.settled_by': null })
    .whereRaw(`p.topic_id + 0 in (${idList(ids)})`)
    .pluck('p.topic_id');
  return rows.map((row) => ({
    ...presentAuthored(site, row),
    marked: highlight(original(row.title), text),
    reports: reported.filter((id) => id === row.id).length,
  }));
}

/** Each follows an index. */
const POST_SORTS = {
  written: ['p.created_at', 'p.id'],
  author: ['p.author_id', 'p.standing', 'p.created_at', 'p.topic_id', 'p.id'],
  topic: ['p.topic_id', 'p.created_at', 'p.number'],
};

export const postListing = filterInput.extend({
  page: pageNumber,
  sort: z.enum(['written', 'author', 'topic']).default('written'),
  direction,
});

export interface ListedPost {
  id: number;
  marked: Highlighted;
  topicTitle: string;
  author: Byline;
  waiting: boolean;
  createdAt: number;
}

export async function listPosts(
  db: Db,
  actor: Actor,
  { page, sort, direction, ...filter }: z.output<typeof postListing>,
): Promise<Page<ListedPost>> {
  const selection = await selectionOf(db, actor, filter);
  const order: Order = POST_SORTS[sort].map((column) => [column, direction]);
  return listing(db, 'posts', selection, { page, order }, (ids) => postRows(db, actor, ids, filter.text));
}

async function listing<T extends { id: number }>(
  db: Db,
  subject: Subject,
  selection: Selection,
  { page, order }: { page: number; order: Order },
  load: (ids: number[]) => Promise<T[]>,
): Promise<Page<T>> {
  const id = `${ALIAS[subject]}.id`;
  if (!(selection.text && (await isCommon(db, selection.text)))) {
    const total = await totalFromCounters(db, subject, selection);
    return paginateIds(selected(db, subject, selection).select(id), { page, order, total, size: ROWS }, load);
  }
  const first: number[] = await selected(db, subject, selection, whereEachMatches)
    .orderBy(order.map(([column, order]) => ({ column, order })))
    .limit(MOST_LISTED + 1)
    .pluck(id);
  return { ...(await pageOfIds(first.slice(0, MOST_LISTED), page, load, ROWS)), capped: first.length > MOST_LISTED };
}

/** When only categories narrow a listing, the total is their counters plus the few unpublished rows. */
async function totalFromCounters(
  db: Db,
  subject: Subject,
  { categoryIds, ...criteria }: Selection,
): Promise<number | undefined> {
  if (Object.values(criteria).some((value) => value !== undefined)) return undefined;
  const published = await totalsIn(db, categoryIds);
  const unpublished = db('topics').whereIn('category_id', categoryIds).whereIn('standing', ['waiting', 'scheduled']);
  if (subject === 'topics') return published.topicCount + (await count(unpublished));
  const scheduled = await unpublished.sum({ posts: 'post_count' }).first();
  const held = selected(db, 'posts', { categoryIds }).whereIn(
    'p.id',
    db('reviews').where({ kind: 'hold', settled_by: null }).select('post_id'),
  );
  return published.postCount + Number(scheduled?.posts ?? 0) + (await count(held));
}

/** The first topics and posts that an action changed, of those that the actor moderates now. */
export async function touchedBy(
  db: Db,
  actor: Actor,
  actionId: number,
): Promise<{ topics: ListedTopic[]; posts: ListedPost[] }> {
  const idsOf = async (subject: Subject): Promise<number[]> => {
    const ids: number[] = await db('changes').where({ action_id: actionId, subject }).limit(ROWS).pluck('subject_id');
    const rows = subject === 'topics' ? db('topics as t') : postsWithTopics(db).where('p.purged', 0);
    return inCategories(rows, moderatedIds(actor)).whereIn(`${ALIAS[subject]}.id`, ids).pluck(`${ALIAS[subject]}.id`);
  };
  return {
    topics: await topicRows(db, actor, await idsOf('topics')),
    posts: await postRows(db, actor, await idsOf('posts')),
  };
}

export async function postRows(db: Db, { site }: Actor, ids: number[], text = ''): Promise<ListedPost[]> {
  const rows: (PostRow & BylineColumns & Pick<TopicRow, 'title'>)[] = await withByline(db('posts as p'), 'p.author_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .whereIn('p.id', ids)
    .select('p.*', 't.title');
  return rows.map((row) => ({
    id: row.id,
    marked: highlight(originalExcerpt(row), text),
    topicTitle: original(row.title),
    author: byline(site, row),
    waiting: row.held === 1,
    createdAt: row.created_at,
  }));
}
