// Gets the arrangement of a topic for one reader. A long topic's takes a few columns of all its posts, so readers share them.

import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Db } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { placedOnPages } from '../access/visibility.ts';
import { cache } from '../site/caches.ts';
import { type Arrangement, arrange, BARE_COLUMNS, type BarePost, POSTS_PER_PAGE, type View } from './arrangement.ts';

const POSTS_PER_STEP = 2000;

interface Skeleton {
  topic: TopicRow;
  posts: Promise<BarePost[]>;
  arrangements: Map<string, Arrangement>;
  failed?: true;
}

const skeletons = cache<Skeleton>({ until: 'site', characters: 200_000, sizeOf: ({ topic }) => topic.last_number });

export function isLong(topic: TopicRow): boolean {
  return topic.last_number > POSTS_PER_PAGE;
}

export function arrangeFor(posts: BarePost[], actor: Actor, topic: TopicRow, view: View): Arrangement {
  return arrange(posts, view, placedOnPages(actor, topic));
}

/** For a topic that the actor sees. */
export async function readArrangement(db: Db, actor: Actor, topic: TopicRow, view: View): Promise<Arrangement> {
  if (!isLong(topic)) return arrangeFor(await readPosts(db, topic.id), actor, topic, view);
  const skeleton = skeletonOf(db, actor, topic);
  const posts = await skeleton.posts;
  const key = `${view} ${kindOfReader(actor, topic, posts)}`;
  const arrangement = skeleton.arrangements.get(key) ?? arrangeFor(posts, actor, topic, view);
  skeleton.arrangements.set(key, arrangement);
  return arrangement;
}

function kindOfReader(actor: Actor, topic: TopicRow, posts: BarePost[]): string {
  if (can(actor, 'moderate', topic.category_id)) return 'moderator';
  const id = actor.member?.id;
  const waits = topic.waiting_count > 0 && posts.some((post) => post.standing === 'waiting' && post.author_id === id);
  return waits ? `author ${id}` : 'anyone';
}

function skeletonOf(db: Db, { site }: Actor, topic: TopicRow): Skeleton {
  const cached = skeletons.get(site, String(topic.id));
  const known = !cached?.failed && cached?.topic.shape_version === topic.shape_version ? cached : undefined;
  if (known && known.topic.last_number >= topic.last_number) return known;
  const posts = known ? withNewPosts(db, known) : readPosts(db, topic.id);
  const skeleton: Skeleton = { topic, posts, arrangements: new Map() };
  posts.catch(() => Object.assign(skeleton, { failed: true }));
  return skeletons.keep(site, String(topic.id), skeleton);
}

async function withNewPosts(db: Db, { topic, posts }: Skeleton): Promise<BarePost[]> {
  // Through the index that has the numbers, or every post of the topic would be read.
  const newer = db('posts').where({ topic_id: topic.id }).where('number', '>', topic.last_number).orderBy('created_at');
  const added: BarePost[] = await newer.select(BARE_COLUMNS);
  return [...(await posts).filter((post) => post.number <= topic.last_number), ...added];
}

const postsAfter = prepared<[topicId: number, path: string], (BarePost & Pick<PostRow, 'path'>)[]>((db, id, path) =>
  db('posts')
    .where({ topic_id: id })
    .where('path', '>', path)
    .orderBy('path')
    .limit(POSTS_PER_STEP)
    .select(...BARE_COLUMNS, 'path'),
);

async function readPosts(db: Db, topicId: number): Promise<BarePost[]> {
  // By id, since a split between two steps could bring a post twice.
  const posts = new Map<number, BarePost>();
  for (let after = ''; ; await letOthersRun()) {
    const step = await postsAfter(db, topicId, after);
    for (const post of step) posts.set(post.id, post);
    const last = step[POSTS_PER_STEP - 1];
    if (!last) return [...posts.values()];
    after = last.path;
  }
}
