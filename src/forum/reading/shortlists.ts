// Top, Unanswered and Following. Each stops at `MOST_LISTED`, so that no page has to count a large forum's topics.

import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { inCategories, listedTopics, onlyListed } from '../access/visibility.ts';
import { type Page, pageOfIds } from '../paging.ts';
import { DAY } from '../time.ts';
import { summarize, type TopicSummary } from './topics.ts';

export const MOST_LISTED = 500;

export const PERIODS = ['day', 'week', 'month', 'year', 'all'] as const;
export type Period = (typeof PERIODS)[number];

export const topInput = z.object({ period: z.enum(PERIODS).optional().catch(undefined) });

const DAYS = { day: 1, week: 7, month: 30, year: 365 };

/** A period with fewer topics than this is not worth opening Top on. */
const ENOUGH_FOR_TOP = 5;

function startedIn(db: Db, actor: Actor, period: Period): Query {
  const topics = listedTopics(db, actor);
  return period === 'all' ? topics : topics.where('t.created_at', '>', Date.now() - DAYS[period] * DAY);
}

/** The shortest period, from a week up, that has something to rank. A quiet forum's week would be empty. */
export async function livelyPeriod(db: Db, actor: Actor): Promise<Period> {
  const topic: { created_at: number } | undefined = await startedIn(db, actor, 'year')
    .orderBy('t.created_at', 'desc')
    .offset(ENOUGH_FOR_TOP - 1)
    .first('t.created_at');
  const age = Date.now() - (topic?.created_at ?? -Infinity);
  return (['week', 'month', 'year'] as const).find((period) => age < DAYS[period] * DAY) ?? 'all';
}

/** The topics started in the period, by their posts and likes together. */
export async function topTopics(db: Db, actor: Actor, period: Period, page: number): Promise<Page<TopicSummary>> {
  const ids: number[] = await startedIn(db, actor, period)
    .orderByRaw('t.post_count + t.like_count desc, t.id desc')
    .limit(MOST_LISTED + 1)
    .pluck('t.id');
  return pageOfShortlist(db, actor, ids, page);
}

interface Dated {
  id: number;
  at: number;
}

/** Topics that wait for a first reply, so neither locked ones nor announcements. */
export async function unansweredTopics(db: Db, actor: Actor, page: number): Promise<Page<TopicSummary>> {
  const topics: Dated[] = await listedTopics(db, actor)
    .where({ 't.post_count': 1, 't.announced': 0 })
    .whereRaw('t.last_post_id = t.first_post_id')
    .where((open) => open.where('t.locked', 0).orWhere('t.locked_until', '<=', Date.now()))
    // The order of the index of sizes. An index that also had dates would cost every reply.
    .orderBy('t.id', 'desc')
    .limit(MOST_LISTED + 1)
    .select('t.id', 't.created_at as at');
  return pageOfShortlist(db, actor, latestFirst(topics), page);
}

/** The topics that the member follows, and those of the categories that they follow unless muted. */
export async function followedTopics(db: Db, actor: Actor, page: number): Promise<Page<TopicSummary>> {
  const { id } = signedIn(actor);
  const follows = db('topic_follows as f')
    .joinRaw(`${joinInOrder(db)} topics as t on t.id = f.topic_id`)
    .where({ 'f.member_id': id, 'f.muted': 0 });
  const direct = await mostActive(onlyListed(follows, actor));

  const followed: number[] = await db('category_follows').where({ member_id: id }).pluck('category_id');
  const categoryIds = distinct(followed.flatMap((each) => actor.site.categories.get(each)?.familyIds ?? []));
  const muted = db('topic_follows').where({ member_id: id, muted: 1 }).select('topic_id');
  const inFollowed = inCategories(listedTopics(db, actor), categoryIds).whereNotIn('t.id', muted);
  const indirect = categoryIds.length > 0 ? await mostActive(inFollowed) : [];
  return pageOfShortlist(db, actor, latestFirst([...direct, ...indirect]), page);
}

function mostActive(topics: Query): Promise<Dated[]> {
  return topics
    .orderBy('t.last_posted_at', 'desc')
    .orderBy('t.id', 'desc')
    .limit(MOST_LISTED + 1)
    .select('t.id', 't.last_posted_at as at');
}

function latestFirst(topics: Dated[]): number[] {
  return distinct(topics.toSorted((a, b) => b.at - a.at || b.id - a.id).map((topic) => topic.id));
}

async function pageOfShortlist(db: Db, actor: Actor, ids: number[], page: number): Promise<Page<TopicSummary>> {
  const topics = await pageOfIds(ids.slice(0, MOST_LISTED), page, (shown) => summarize(db, actor, shown));
  return { ...topics, capped: ids.length > MOST_LISTED };
}
