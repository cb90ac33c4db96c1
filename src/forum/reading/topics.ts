import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { slugOf } from '../../text/slug.ts';
import type { Actor } from '../access/actor.ts';
import { isLocked } from '../access/policy.ts';
import { inCategories, listedTopics, readableWithin } from '../access/visibility.ts';
import { inOrder, type Order, PAGE_SIZE, type Page, pageOf, paginateIds, sliceOf } from '../paging.ts';
import { censored } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { minutesMessage } from '../time.ts';
import { type CategoryLabel, categoryLabel, findCategory, totalsOf } from './categories.ts';
import { type Glance, glancesAt } from './glances.ts';
import { MOST_COUNTED, newCounts } from './unread.ts';

export interface TopicView {
  id: number;
  title: string;
  url: string;
  category: CategoryLabel;
  state: TopicRow['standing'];
  firstPostId: number;
  lastPostId: number | null;
  postCount: number;
  likeCount: number;
  pinned: boolean;
  locked: boolean;
  lockedUntil: number | null;
  slowMinutes: number;
  announcement: boolean;
  publishAt: number | null;
  createdAt: number;
  lastPostedAt: number;
}

export interface AuthoredTopic extends TopicView {
  author: Byline;
  replyCount: number;
  answerId: number | null;
  hasPoll: boolean;
}

export interface TopicSummary extends AuthoredTopic, Glance {
  /** Its author, unless the opening post is held or removed. */
  starter: Byline | null;
  newCount: number;
  /** There may be more new posts than were counted. */
  newCapped: boolean;
}

export function topicLink(site: Site, topic: Pick<TopicRow, 'id' | 'title'>): { title: string; url: string } {
  const title = censored(site, topic.title);
  // Dropping the signs from "d~a~r~n it" could spell out a word that the title only hinted at.
  const slug = slugOf(site.filter.censor(decodeURIComponent(slugOf(title))));
  return { title, url: `/t/${topic.id}/${slug}` };
}

export function presentTopic(site: Site, topic: TopicRow): TopicView {
  return {
    id: topic.id,
    ...topicLink(site, topic),
    category: categoryLabel(site, topic.category_id),
    state: topic.standing,
    firstPostId: topic.first_post_id,
    lastPostId: topic.last_post_id,
    postCount: topic.post_count,
    likeCount: topic.like_count,
    pinned: topic.pinned === 1,
    locked: isLocked(topic),
    lockedUntil: isLocked(topic) ? topic.locked_until : null,
    slowMinutes: topic.slow_minutes,
    announcement: topic.announced === 1 && (topic.ends_at ?? Infinity) > Date.now(),
    // A scheduled topic that is no longer an announcement is never published.
    publishAt: topic.scheduled && !topic.announced ? null : topic.publish_at,
    createdAt: topic.created_at,
    lastPostedAt: topic.last_posted_at,
  };
}

type TopicWithAuthor = TopicRow &
  BylineColumns &
  Pick<PostRow, 'poll_id'> & { opening: PostRow['standing'] | null; live_answer_id: number | null };

/** For ids that came from a query through access. */
export function topicsWithAuthors(db: Db, ids: number[]): Promise<TopicWithAuthor[]> {
  return withByline(db('topics as t'), 't.author_id')
    .leftJoin('posts as o', 'o.id', 't.first_post_id')
    .joinRaw("left join posts a on a.id = t.answer_id and a.topic_id + 0 = t.id and a.standing = 'live'")
    .whereIn('t.id', ids)
    .select('t.*', 'o.standing as opening', 'o.poll_id', 'a.id as live_answer_id');
}

export function presentAuthored(site: Site, row: TopicWithAuthor): AuthoredTopic {
  return {
    ...presentTopic(site, row),
    author: byline(site, row),
    replyCount: repliesIn(row, row.opening === 'live'),
    answerId: answerIdOf(site, row) && row.live_answer_id,
    hasPoll: row.opening === 'live' && row.poll_id !== null,
  };
}

/** A topic keeps its answer in a category that takes none, and shows it again if it is moved back. */
export function answerIdOf(site: Site, topic: TopicRow): number | null {
  return site.categories.get(topic.category_id)?.takes_answers ? topic.answer_id : null;
}

/** The opening post is among those counted only while it is published. */
export function repliesIn(topic: TopicRow, openingIsPublished: boolean): number {
  return topic.post_count - Number(openingIsPublished);
}

export async function summarize(db: Db, actor: Actor, ids: number[]): Promise<TopicSummary[]> {
  const rows = await topicsWithAuthors(db, ids);
  const fresh = await newCounts(db, actor, rows);
  const glanceAt = await glancesAt(db, actor.site, rows);
  return rows.map((row) => ({
    ...presentAuthored(actor.site, row),
    ...glanceAt(row),
    starter: row.opening === 'live' ? byline(actor.site, row) : null,
    newCount: fresh.get(row.id) ?? 0,
    newCapped: fresh.get(row.id) === MOST_COUNTED,
  }));
}

const BY_ACTIVITY: Order = [
  ['t.last_posted_at', 'desc'],
  ['t.id', 'desc'],
];

export const BY_START: Order = [
  ['t.created_at', 'desc'],
  ['t.id', 'desc'],
];

export function pageOfTopics(
  db: Db,
  actor: Actor,
  topics: Query,
  paging: { page: number; order?: Order; total?: number },
): Promise<Page<TopicSummary>> {
  return paginateIds(topics.select('t.id'), { order: BY_ACTIVITY, ...paging }, (ids) => summarize(db, actor, ids));
}

export async function latestTopics(
  db: Db,
  actor: Actor,
  page: number,
  categoryId?: number,
): Promise<Page<TopicSummary>> {
  const category = categoryId === undefined ? undefined : findCategory(actor, categoryId);
  const { topicCount: total } = await totalsOf(db, actor, category?.id);
  if (!category) return pageOfTopics(db, actor, listedTopics(db, actor), { page, total });
  const ids = await idsInCategory(db, actor, category.id, (page - 1) * PAGE_SIZE, total);
  return pageOf(inOrder(ids, await summarize(db, actor, ids)), page, total);
}

/** Up to this many topics of several categories are sorted. More are sooner met in the index of all activity. */
const MOST_SORTED = 3000;

/** One page's worth. The category's own pinned topics come first, and those of its children take their turn. */
async function idsInCategory(db: Db, actor: Actor, id: number, start: number, total: number): Promise<number[]> {
  const family = readableWithin(actor, id);
  const live = (): Query => db('topics as t').where('t.standing', 'live').select('t.id');
  const pinned = live().where({ 't.category_id': id, 't.pinned': 1 });
  const others =
    family.length === 1
      ? live().where({ 't.category_id': id, 't.pinned': 0 })
      : (total > MOST_SORTED ? inCategories(live(), family) : live().whereIn('t.category_id', family)).whereRaw(
          'not (t.pinned = 1 and t.category_id = ?)',
          [id],
        );
  const pins = await count(pinned);
  const first = await sliceOf<{ id: number }>(pinned, BY_ACTIVITY, pins, start, PAGE_SIZE);
  const from = Math.max(0, start - pins);
  const rest = await sliceOf<{ id: number }>(others, BY_ACTIVITY, total - pins, from, PAGE_SIZE - first.length);
  return [...first, ...rest].map((topic) => topic.id);
}

export function slowModeMessage(minutes: number): Message {
  return msg('topic.slowMode', { length: minutesMessage(minutes) });
}
