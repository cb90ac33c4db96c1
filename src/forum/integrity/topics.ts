// Trees, standings and counters, from each topic's posts up to its category.
import { byId, runsOf } from '../../db/batches.ts';
import { type Db, type Trx, transact } from '../../db/connection.ts';
import { exists, groupBy } from '../../db/queries.ts';
import type { CategoryRow, TopicRow } from '../../db/rows.ts';
import {
  type CategoryTally,
  deriveTopicStandings,
  recountCategories,
  recountPosts,
  TALLIED_COLUMNS,
  type TalliedPost,
  tallyOf,
} from '../store/tallies.ts';
import type { Position } from '../store/tree.ts';
import { differences, type Finding } from './finding.ts';
import { shapeOf } from './shape.ts';

type Post = TalliedPost & Position;

const COLUMNS = [...TALLIED_COLUMNS, 'depth'];
const POSTS_AT_ONCE = 2000;

export async function* checkTopics(db: Db): AsyncGenerator<Finding> {
  const totals = new Map<number, CategoryTally>();
  const totalOf = (id: number): CategoryTally => totals.get(id) ?? { topic_count: 0, post_count: 0 };
  for await (const [topic, posts] of topicsWithPosts(db)) {
    const { problems, standing, postCount } = examine(topic, posts);
    if (standing === 'live') {
      const { topic_count, post_count } = totalOf(topic.category_id);
      totals.set(topic.category_id, { topic_count: topic_count + 1, post_count: post_count + postCount });
    }
    if (problems.length === 0 || (await isBeingPurged(db, topic))) continue;
    yield { problems, mend: (live) => transact(live, (trx) => mendTopic(trx, topic.id)) };
  }
  for (const category of await db<CategoryRow>('categories').orderBy('id')) {
    const problems = differences(`Category ${category.id}`, category, totalOf(category.id));
    if (problems.length === 0) continue;
    yield { problems, mend: (live) => transact(live, (trx) => recountCategories(trx, [category.id])) };
  }
}

async function* topicsWithPosts(db: Db): AsyncGenerator<[TopicRow, Post[]]> {
  // Counted, since the stored counters are what is in doubt.
  const size = db.raw('(select count(*) from posts where topic_id = topics.id) as size');
  for await (const batch of byId<TopicRow & { size: number }>(db('topics').select('*', size), 500)) {
    for (const topics of runsOf(batch, (topic) => topic.size, POSTS_AT_ONCE)) {
      const ids = topics.map((topic) => topic.id);
      const posts: Post[] = await db('posts').whereIn('topic_id', ids).select(COLUMNS);
      const byTopic = groupBy(posts, (post) => post.topic_id);
      for (const topic of topics) yield [topic, byTopic.get(topic.id) ?? []];
    }
  }
}

function examine(topic: TopicRow, posts: Post[]) {
  const { breaks, positions, due } = shapeOf(topic, posts);
  const { tally, standingOf } = tallyOf(posts);
  const standing = topicStanding({ ...topic, ...tally });
  // A topic without posts has no last one, and is listed nowhere, so any time will do.
  const last_posted_at = posts.length > 0 ? tally.last_posted_at : topic.last_posted_at;
  const problems = [
    ...breaks,
    ...differences(`Topic ${topic.id}`, topic, { ...due, ...tally, last_posted_at, standing }),
    ...posts.flatMap((post) =>
      differences(`Post ${post.id}`, post, { ...positions.get(post.id), standing: standingOf(post) }),
    ),
  ];
  return { problems, standing, postCount: tally.post_count };
}

function topicStanding(topic: TopicRow): TopicRow['standing'] {
  if (topic.removal_id !== null || topic.merged_into !== null) return 'gone';
  if (topic.post_count === 0) return topic.waiting_count === 0 ? 'gone' : 'waiting';
  return topic.scheduled ? 'scheduled' : 'live';
}

/** A large topic is purged in steps, and nobody keeps its counters in between. */
async function isBeingPurged(db: Db, { id, removal_id }: TopicRow): Promise<boolean> {
  if (removal_id === null) return false;
  return exists(
    db('changes').where({ action_id: removal_id, subject: 'topics', subject_id: id }).whereNotNull('ended_by'),
  );
}

async function mendTopic(trx: Trx, id: number): Promise<void> {
  const topic: TopicRow | undefined = await trx('topics').where({ id }).forUpdate().first();
  if (!topic) return;
  const posts: Post[] = await trx('posts').where({ topic_id: id }).select(COLUMNS);
  const { positions, due } = shapeOf(topic, posts);
  for (const post of posts) {
    const position = positions.get(post.id) ?? post;
    if (differences('', post, position).length > 0) await trx('posts').where({ id: post.id }).update(position);
  }
  await trx('topics').where({ id }).update(due);
  await recountPosts(trx, [id]);
  await deriveTopicStandings(trx, [id]);
}
