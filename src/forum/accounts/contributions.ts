// What a profile lists: the topics that a member started, their replies, and the posts that they were thanked for.

import type { Db, Query } from '../../db/connection.ts';
import type { Actor } from '../access/actor.ts';
import { listedPosts, listedTopics } from '../access/visibility.ts';
import { type Order, type Page, paginateIds } from '../paging.ts';
import { type PostSummary, summarizePosts } from '../reading/post-summaries.ts';
import { BY_START, pageOfTopics, type TopicSummary } from '../reading/topics.ts';
import type { Profile } from './profiles.ts';

export interface Thanks {
  likeCount: number;
  postCount: number;
}

const LATEST_FIRST: Order = [
  ['p.created_at', 'desc'],
  ['p.topic_id', 'desc'],
  ['p.id', 'desc'],
];

export function topicsBy(db: Db, actor: Actor, profile: Profile, page: number): Promise<Page<TopicSummary>> {
  const topics = listedTopics(db, actor).where('t.author_id', profile.id);
  return pageOfTopics(db, actor, topics, { page, order: BY_START, total: profile.topicCount });
}

export function repliesBy(db: Db, actor: Actor, profile: Profile, page: number): Promise<Page<PostSummary>> {
  const ids = listedPosts(db, actor)
    .where('p.author_id', profile.id)
    .whereRaw('p.id <> t.first_post_id')
    .select('p.id');
  const paging = { page, order: LATEST_FIRST, total: profile.replyCount };
  return paginateIds(ids, paging, (found) => summarizePosts(db, actor, found));
}

function likedPosts(db: Db, actor: Actor, { id }: Profile): Query {
  return listedPosts(db, actor).where('p.author_id', id).where('p.like_count', '>', 0);
}

export function thanksFor(db: Db, actor: Actor, profile: Profile): Promise<Thanks> {
  return likedPosts(db, actor, profile).first(
    db.raw('coalesce(sum(p.like_count), 0) as likeCount, count(*) as postCount'),
  );
}

/** The most liked first. */
export function likedPostsBy(
  db: Db,
  actor: Actor,
  profile: Profile,
  thanks: Thanks,
  page: number,
): Promise<Page<PostSummary>> {
  const order: Order = [['p.like_count', 'desc'], ...LATEST_FIRST];
  const ids = likedPosts(db, actor, profile).select('p.id');
  return paginateIds(ids, { page, order, total: thanks.postCount }, (found) => summarizePosts(db, actor, found));
}
