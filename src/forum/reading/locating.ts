import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { postsInThread, seesPlaceOf, seesTopic } from '../access/visibility.ts';
import { PAGE_SIZE } from '../paging.ts';
import { missing } from '../refusal.ts';
import { loadPost } from '../store/lookup.ts';
import type { View } from './thread.ts';
import { presentTopic } from './topics.ts';

/** The topic and page on which the actor finds a post. A placeholder has a place too, as a deleted post has for a moderator. */
export async function locatePost(
  db: Db,
  actor: Actor,
  postId: number,
  view: View,
): Promise<{ topic: TopicRow; page: number }> {
  const { post, topic } = await loadPost(db, postId);
  const withTrash = seesTopic(actor, topic) && can(actor, 'moderate', topic.category_id);
  if (!withTrash && !seesPlaceOf(actor, topic, post)) throw missing('post');
  if (post.id === topic.first_post_id) return { topic, page: 1 };
  const replies = postsInThread(db, actor, topic, withTrash).whereNot('p.id', topic.first_post_id);
  return { topic, page: Math.floor((1 + (await count(before(replies, post, view)))) / PAGE_SIZE) + 1 };
}

function before(posts: Query, post: PostRow, view: View): Query {
  if (view === 'tree') return posts.where('p.path', '<', post.path);
  return posts.whereRaw(`(p.created_at, p.number) ${view === 'oldest' ? '<' : '>'} (?, ?)`, [
    post.created_at,
    post.number,
  ]);
}

/** The address of the post or, if the actor can no longer see it, of the nearest thing that they can. */
export async function whatRemains(db: Db, actor: Actor, postId: number): Promise<string> {
  const { post, topic } = await loadPost(db, postId);
  if (seesPlaceOf(actor, topic, post)) return `/p/${post.id}`;
  const { url, category } = presentTopic(actor.site, topic);
  return seesTopic(actor, topic) ? url : category.url;
}
