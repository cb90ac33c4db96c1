// Posts as they stand within their topic. Callers decide which of them the reader may see.

import type { Db, Query } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { type Displayed, forDisplay, type PostView, presentPost } from './posts.ts';

export interface ThreadPost extends PostView {
  path: string;
  /** A lock begins here. */
  branchLocked: boolean;
  /** Deleted with all beneath it, so that only moderators see its place. */
  gone: boolean;
  /** Null in a placeholder too. */
  pollId: number | null;
}

export type ThreadRow = Displayed & Pick<PostRow, 'path' | 'branch_locked' | 'poll_id'>;

function rowsOf(posts: Query): Query {
  return forDisplay(posts).select('p.path', 'p.branch_locked', 'p.poll_id');
}

export const allRows = prepared<[topicId: number], ThreadRow[]>((db, id) =>
  rowsOf(db('posts as p').where('p.topic_id', id)),
);

export async function rowsById(db: Db, topic: TopicRow, ids: number[]): Promise<ThreadRow[]> {
  // By id alone: with a condition on the topic too, SQLite would walk through all its posts.
  const rows: ThreadRow[] = await rowsOf(db('posts as p').whereIn('p.id', ids));
  return rows.filter((post) => post.topic_id === topic.id);
}

export function presentInThread(actor: Actor, row: ThreadRow): ThreadPost {
  return {
    path: row.path,
    gone: row.standing === 'gone',
    branchLocked: row.branch_locked === 1,
    pollId: row.standing === 'live' || row.standing === 'waiting' ? row.poll_id : null,
    // Last, because V8 gives an object that begins with a spread a shape of its own, and every read of it is slow.
    ...presentPost(actor, row),
  };
}

/** For a cache's key. Readers differ only in their language, and in the waiting and deleted posts that they see. */
export function versionFor(actor: Actor, topic: TopicRow): string {
  const reader = can(actor, 'moderate', topic.category_id) ? 'moderator' : topic.waiting_count > 0 && actor.member?.id;
  return `${topic.id}:${topic.version}:${actor.language.tag}:${reader}`;
}

export function sizeOfPosts(posts: PostView[]): number {
  return posts.reduce((size, post) => size + post.html.length + 500, 500);
}
