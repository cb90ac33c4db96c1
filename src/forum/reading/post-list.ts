// A topic's posts for the API, in pages of one size.

import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { postsInThread, seesPlaceOf } from '../access/visibility.ts';
import { inOrder, PAGE_SIZE, type Page, pageOf } from '../paging.ts';
import { cache } from '../site/caches.ts';
import type { View } from './arrangement.ts';
import { presentInThread, rowsById, sizeOfPosts, type ThreadPost, versionFor } from './thread-posts.ts';

const lists = cache<Page<ThreadPost>>({
  until: 'site',
  characters: 1_000_000,
  sizeOf: ({ items }) => sizeOfPosts(items),
});

/** For a topic that the actor sees. The opening post comes first in every view. */
export async function listTopicPosts(
  db: Db,
  actor: Actor,
  topic: TopicRow,
  view: View,
  page: number,
): Promise<Page<ThreadPost>> {
  const key = `${versionFor(actor, topic)}:${view}:${page}`;
  return lists.get(actor.site, key) ?? lists.offer(actor.site, key, await loadList(db, actor, topic, view, page));
}

async function loadList(db: Db, actor: Actor, topic: TopicRow, view: View, page: number): Promise<Page<ThreadPost>> {
  const posts = postsInThread(db, actor, topic);
  const [offset, limit] = page === 1 ? [0, PAGE_SIZE - 1] : [(page - 1) * PAGE_SIZE - 1, PAGE_SIZE];
  const replies = sorted(posts.clone().whereNot('p.id', topic.first_post_id), view);
  const replyIds: number[] = await replies.offset(offset).limit(limit).pluck('p.id');
  const ids = page === 1 ? [topic.first_post_id, ...replyIds] : replyIds;
  const isLast = ids.length > 0 && ids.length < PAGE_SIZE;
  const total = isLast ? (page - 1) * PAGE_SIZE + ids.length : await count(posts);
  const rows = (await rowsById(db, topic, ids)).filter((post) => seesPlaceOf(actor, topic, post));
  return pageOf(
    inOrder(ids, rows).map((row) => presentInThread(actor, row)),
    page,
    total,
  );
}

function sorted(posts: Query, view: View): Query {
  if (view === 'tree') return posts.orderBy('p.path');
  const direction = view === 'oldest' ? 'asc' : 'desc';
  return posts.orderBy('p.created_at', direction).orderBy('p.number', direction);
}
