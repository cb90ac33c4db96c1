// "Which rows may this actor see?" Every read of topics and posts starts from one of these.

import type { Db, Query } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { idList } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Category } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';
import type { Actor } from './actor.ts';
import { admits, can } from './policy.ts';

export function readableCategories(actor: Actor): Category[] {
  return [...actor.site.categories.values()].filter((category) => admits(actor, 'read', category));
}

export function readableIds(actor: Actor): number[] {
  return readableCategories(actor).map((category) => category.id);
}

/** Those of the ids that are the category's own or within it. Without a category, all of them. */
export function idsWithin(site: Site, ids: number[], categoryId: number | undefined): number[] {
  if (categoryId === undefined) return ids;
  return ids.filter((id) => site.categories.get(id)?.lineageIds.includes(categoryId));
}

/** What a page, a count or a filter for one category covers: it, and those within it that the actor reads. */
export function readableWithin(actor: Actor, categoryId: number | undefined): number[] {
  return idsWithin(actor.site, readableIds(actor), categoryId);
}

export function moderatedIds(actor: Actor): number[] {
  return [...actor.site.categories.keys()].filter((id) => can(actor, 'moderate', id));
}

/** What lists, counts, feeds and search may show: published topics, as `t`. */
export function listedTopics(db: Db, actor: Actor): Query {
  return onlyListed(db('topics as t'), actor);
}

/** The ids of all the other topics, for subtracting from a count. Each half follows an index. */
export function unlistedTopics(db: Db, actor: Actor): Query {
  const readable = readableIds(actor);
  const others = db('categories').whereNotIn('id', readable).select('id');
  return db('topics')
    .whereIn('category_id', readable)
    .whereIn('standing', ['waiting', 'scheduled', 'gone'])
    .select('id')
    .unionAll(db('topics').whereIn('category_id', others).select('id'));
}

/** Published posts as `p`, with their topics as `t`. */
export function listedPosts(db: Db, actor: Actor): Query {
  return onlyListed(postsWithTopics(db), actor).where('p.standing', 'live');
}

/** Narrows a query that has topics as `t`. The `+ 0` keeps planners on the index that gives the order. */
export function onlyListed(query: Query, actor: Actor): Query {
  return inCategories(query.where('t.standing', 'live'), readableIds(actor));
}

export function inCategories(query: Query, ids: number[]): Query {
  return query.whereRaw(`t.category_id + 0 in (${idList(ids)})`);
}

type Opened = Pick<TopicRow, 'standing' | 'category_id' | 'author_id'>;

/** An unpublished topic opens for its author and its moderators, a deleted one for nobody. */
export function seesTopic(actor: Actor, topic: Opened): boolean {
  if (topic.standing === 'gone' || !admits(actor, 'read', actor.site.categories.get(topic.category_id))) return false;
  return topic.standing === 'live' || topic.author_id === actor.member?.id || can(actor, 'moderate', topic.category_id);
}

export function seesPost(actor: Actor, topic: Opened, post: Pick<PostRow, 'standing' | 'author_id'>): boolean {
  if (!seesTopic(actor, topic)) return false;
  if (post.standing !== 'waiting') return post.standing === 'live';
  return post.author_id === actor.member?.id || can(actor, 'moderate', topic.category_id);
}

/** Whether the post has a place on its topic's pages, if only as a placeholder. */
export function seesPlaceOf(actor: Actor, topic: Opened, post: Pick<PostRow, 'standing' | 'author_id'>): boolean {
  return post.standing === 'placeholder' ? seesTopic(actor, topic) : seesPost(actor, topic, post);
}

/** What `seesPlaceOf` allows, as a query of posts as `p`, for a topic that the actor sees. */
export function postsInThread(db: Db, actor: Actor, topic: Pick<TopicRow, 'id' | 'category_id'>): Query {
  const posts = db('posts as p').where('p.topic_id', topic.id).whereNot('p.standing', 'gone');
  if (can(actor, 'moderate', topic.category_id)) return posts;
  return posts.whereRaw("(p.standing <> 'waiting' or p.author_id = ?)", [actor.member?.id ?? 0]);
}

/** Which posts the topic's pages give a place. For its moderators, deleted posts keep theirs too. */
export function placedOnPages(actor: Actor, topic: Opened): (post: Pick<PostRow, 'standing' | 'author_id'>) => boolean {
  const moderates = seesTopic(actor, topic) && can(actor, 'moderate', topic.category_id);
  return (post) => moderates || seesPlaceOf(actor, topic, post);
}
