// Standings and counters, which are derived from what is held and removed. Posting increments them, and moderation
// recomputes them here.

import type { Db, Query, Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { groupBy } from '../../db/queries.ts';
import type { CategoryRow, PostRow, TopicRow } from '../../db/rows.ts';
import { branchPrefix, withAncestors } from './tree.ts';

export const TALLIED_COLUMNS = [
  'id',
  'topic_id',
  'parent_id',
  'number',
  'path',
  'branch_locked',
  'held',
  'removal_id',
  'standing',
  'like_count',
  'created_at',
] as const;

export type TalliedPost = Pick<PostRow, (typeof TALLIED_COLUMNS)[number]>;

type Tally = Pick<
  TopicRow,
  'post_count' | 'waiting_count' | 'like_count' | 'last_post_id' | 'last_posted_at' | 'locked_paths'
>;

/** What one topic's posts add up to, and the standing that each should have. */
export function tallyOf(posts: TalliedPost[]): {
  tally: Tally;
  standingOf: (post: TalliedPost) => PostRow['standing'];
} {
  const isLive = (post: TalliedPost): boolean => !post.held && post.removal_id === null;
  const liveOrAncestor = withAncestors(posts, isLive);
  const standingOf = (post: TalliedPost): PostRow['standing'] => {
    if (liveOrAncestor.has(post.id)) return isLive(post) ? 'live' : 'placeholder';
    return post.removal_id === null ? 'waiting' : 'gone';
  };
  const inTime = posts.toSorted((a, b) => a.created_at - b.created_at || a.number - b.number);
  const live = inTime.filter(isLive);
  const tally = {
    post_count: live.length,
    waiting_count: posts.filter((post) => standingOf(post) === 'waiting').length,
    like_count: live.reduce((sum, post) => sum + post.like_count, 0),
    last_post_id: live.at(-1)?.id ?? null,
    last_posted_at: (live.at(-1) ?? inTime[0])?.created_at ?? 0,
    locked_paths:
      inTime
        .filter((post) => post.branch_locked)
        .map(branchPrefix)
        .join(' ') || null,
  };
  return { tally, standingOf };
}

export async function recountPosts(trx: Trx, topicIds: number[]): Promise<void> {
  for (const ids of chunks(topicIds, 100)) {
    const rows: TalliedPost[] = await trx('posts').whereIn('topic_id', ids).select(TALLIED_COLUMNS);
    const byTopic = groupBy(rows, (post) => post.topic_id);
    for (const id of ids) {
      const posts = byTopic.get(id) ?? [];
      const { tally, standingOf } = tallyOf(posts);
      const changed = posts.filter((post) => post.standing !== standingOf(post));
      for (const [standing, group] of groupBy(changed, standingOf)) {
        for (const chunk of chunks(group.map((post) => post.id))) {
          await trx('posts').whereIn('id', chunk).update({ standing });
        }
      }
      await trx('topics')
        .where({ id })
        .update({ ...tally, shape_version: trx.raw('shape_version + 1') });
    }
  }
}

const TOPIC_STANDING = `case
  when removal_id is not null or merged_into is not null or post_count + waiting_count = 0 then 'gone'
  when post_count = 0 then 'waiting'
  when scheduled = 1 then 'scheduled'
  else 'live' end`;

export async function deriveTopicStandings(trx: Trx, topicIds: number[]): Promise<void> {
  for (const ids of chunks(topicIds, 1000)) {
    await trx('topics')
      .whereIn('id', ids)
      .update({ standing: trx.raw(TOPIC_STANDING), version: trx.raw('version + 1') });
  }
}

export type CategoryTally = Pick<CategoryRow, 'topic_count' | 'post_count'>;

function categoryTally(db: Db, categoryId: number): Query {
  return db('topics')
    .where({ standing: 'live', category_id: categoryId })
    .first(db.raw('count(*) as topic_count, coalesce(sum(post_count), 0) as post_count'));
}

export async function recountCategories(trx: Trx, categoryIds: number[]): Promise<void> {
  // Locked before counting, so a reply that is under way adds its one after this total is written.
  const ids: number[] = await trx('categories').whereIn('id', categoryIds).orderBy('id').forUpdate().pluck('id');
  for (const id of ids)
    await trx('categories')
      .where({ id })
      .update(await categoryTally(trx, id));
}

/** What a topic adds to its category's counters. */
type Share = Pick<TopicRow, 'category_id' | 'standing' | 'post_count'>;

/** Also locks the topics against replies. */
export async function sharesForUpdate(trx: Trx, topicIds: number[]): Promise<Share[]> {
  const shares: Share[][] = [];
  for (const ids of chunks(topicIds, 1000)) {
    shares.push(await trx('topics').whereIn('id', ids).forUpdate().select('category_id', 'standing', 'post_count'));
  }
  return shares.flat();
}

/** Moves the counters by what some topics' shares have changed. Counting a large category afresh is far slower. */
export async function shiftCategories(trx: Trx, before: Share[], after: Share[]): Promise<void> {
  const signed = [...before.map((share) => ({ ...share, sign: -1 })), ...after.map((share) => ({ ...share, sign: 1 }))];
  const live = signed.filter((share) => share.standing === 'live');
  await addToCategories(
    trx,
    live.map(({ category_id, sign, post_count }) => ({ category_id, topics: sign, posts: sign * post_count })),
  );
}

export interface Gain {
  category_id: number;
  topics: number;
  posts: number;
}

/** In one statement, which takes the rows in order and so does not deadlock with its like. */
export async function addToCategories(trx: Trx, gains: Gain[]): Promise<void> {
  const sum = (some: Gain[], what: 'topics' | 'posts'): number => some.reduce((total, gain) => total + gain[what], 0);
  const net = [...groupBy(gains, (gain) => gain.category_id)]
    .map(([id, some]) => ({ id, topics: sum(some, 'topics'), posts: sum(some, 'posts') }))
    .filter(({ topics, posts }) => topics !== 0 || posts !== 0);
  if (net.length === 0) return;
  const plus = (column: string, what: 'topics' | 'posts') =>
    trx.raw(
      `${column} + case id ${net.map(() => 'when ? then ?').join(' ')} end`,
      net.flatMap((each) => [each.id, each[what]]),
    );
  await trx('categories')
    .whereIn(
      'id',
      net.map(({ id }) => id),
    )
    .update({ topic_count: plus('topic_count', 'topics'), post_count: plus('post_count', 'posts') });
}

/** Recomputes everything that these topics' posts bear on. */
export async function recount(trx: Trx, topicIds: number[]): Promise<void> {
  const before = await sharesForUpdate(trx, topicIds);
  await recountPosts(trx, topicIds);
  await deriveTopicStandings(trx, topicIds);
  await shiftCategories(trx, before, await sharesForUpdate(trx, topicIds));
}

/** Retires cached pages of the topic, and in the same statement counts any likes that it gained or lost. */
export async function touchTopic(trx: Trx, topicId: number, likes = 0): Promise<void> {
  await trx('topics').where({ id: topicId }).increment({ version: 1, like_count: likes });
}
