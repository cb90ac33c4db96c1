import type { Db } from '../../db/connection.ts';
import type { TopicRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { listedTopics } from '../access/visibility.ts';
import { type Page, pageOfIds } from '../paging.ts';
import { readArrangement } from './skeletons.ts';
import { summarize, type TopicSummary } from './topics.ts';
import { unreadIdsIn, withSomethingUnread } from './unread.ts';

/** Someone back after years gets the most recent of what they missed, and a page that stays quick. */
export const MAX_UNREAD = 200;

export async function unreadTopics(db: Db, actor: Actor, page: number): Promise<Page<TopicSummary>> {
  const member = signedIn(actor);
  const ids: number[] = await withSomethingUnread(db, listedTopics(db, actor), member)
    .where('t.last_posted_at', '>', member.read_all_at)
    .orderBy('t.last_posted_at', 'desc')
    .orderBy('t.id', 'desc')
    .limit(MAX_UNREAD)
    .pluck('t.id');
  return pageOfIds(ids, page, (shown) => summarize(db, actor, shown));
}

/** In the order of the tree. */
export async function firstUnread(db: Db, actor: Actor, topic: TopicRow): Promise<number | undefined> {
  const ids = await unreadIdsIn(db, signedIn(actor), topic);
  if (ids.length <= 1) return ids[0];
  const unread = new Set(ids);
  return (await readArrangement(db, actor, topic, 'tree')).order.find(({ post }) => unread.has(post.id))?.post.id;
}
