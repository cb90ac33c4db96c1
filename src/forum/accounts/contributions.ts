// What a profile lists: the topics that a member started, their replies, and the posts that they were thanked for.

import type { Db, Query } from '../../db/connection.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { listedPosts, listedTopics } from '../access/visibility.ts';
import { type Order, type Page, paginateIds } from '../paging.ts';
import { type CategoryLabel, categoryLabel } from '../reading/categories.ts';
import { excerptOf } from '../reading/posts.ts';
import { BY_START, pageOfTopics, type TopicSummary } from '../reading/topics.ts';
import { censored } from '../site/censor.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import type { Profile } from './profiles.ts';

export interface PostSummary {
  id: number;
  title: string;
  category: CategoryLabel;
  excerpt: string;
  /** Whose post it answers, if that one is published. */
  answers: Byline | null;
  likeCount: number;
  createdAt: number;
}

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

type Row = PostRow & Pick<TopicRow, 'title' | 'category_id'> & { answered_id: number | null };

async function summarizePosts(db: Db, actor: Actor, ids: number[]): Promise<PostSummary[]> {
  const { site } = actor;
  const answered = "(select author_id from posts where id = p.parent_id and standing = 'live') as answered_id";
  const rows: Row[] = await listedPosts(db, actor)
    .whereIn('p.id', ids)
    .select('p.*', 't.title', 't.category_id', db.raw(answered));
  const answeredIds = rows.map((row) => row.answered_id);
  const members = await bylinesOf(db, site, answeredIds);
  return rows.map((row) => ({
    id: row.id,
    title: censored(site, row.title),
    category: categoryLabel(site, row.category_id),
    excerpt: excerptOf(site, row),
    answers: members.get(row.answered_id) ?? null,
    likeCount: row.like_count,
    createdAt: row.created_at,
  }));
}
