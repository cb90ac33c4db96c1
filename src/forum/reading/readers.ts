// What differs from one member to the next on a page of a topic.

import type { Db } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import { idList } from '../../db/queries.ts';
import type { MemberRow, TopicRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import type { Spot } from './arrangement.ts';
import { type Following, ignoredBy } from './following.ts';
import type { PostView } from './posts.ts';
import type { Stretch } from './thread.ts';
import { MOST_TRACKED, unreadIdsIn, unreadPosts } from './unread.ts';
import { needsExtending, readInVisit, type StoredVisit } from './visits.ts';

export interface Reading {
  following: Following;
  /** In the whole topic. */
  unread: Set<number>;
  /** There may be more unread posts than that. */
  capped: boolean;
  /** Those, and the posts that were unread earlier in this visit, in the order of the view. */
  marked: Spot[];
  visitIsRunningOut: boolean;
  likedIds: number[];
  bookmarkedIds: number[];
  ignoredIds: number[];
}

type StateInTopic = StoredVisit & Record<'read_through' | 'muted' | 'ignoring' | 'bookmarking', number | null>;

const stateInTopic = prepared<[memberId: number, topicId: number], StateInTopic>((db, me, topic) =>
  db.first(
    db.raw(
      `r.read_through, r.visited_at, r.read_in_visit,
       (select muted from topic_follows where member_id = :me and topic_id = :topic) as muted,
       (select 1 from ignores where member_id = :me limit 1) as ignoring,
       (select 1 from bookmarks where member_id = :me limit 1) as bookmarking
       from members m left join topic_reads r on r.member_id = m.id and r.topic_id = :topic where m.id = :me`,
      { me, topic },
    ),
  ),
);

export async function readingOf(
  db: Db,
  actor: Actor,
  topic: TopicRow,
  { arrangement, items }: Stretch,
): Promise<Reading> {
  const member = signedIn(actor);
  const state = await stateInTopic(db, member.id, topic.id);
  const ignoredIds: number[] = state.ignoring ? await ignoredBy(db, member.id) : [];
  const unread = await unreadAround(db, member, topic, state.read_through ?? 0, items);
  const earlier = readInVisit(state);
  const isMarked = ({ post }: Spot): boolean =>
    unread.has(post.id) ||
    (earlier.has(post.number) && post.standing === 'live' && !ignoredIds.includes(post.author_id));
  return {
    following: state.muted === 1 ? 'muted' : state.muted === 0 ? 'following' : 'normal',
    unread,
    capped: unread.size >= MOST_TRACKED,
    marked: unread.size + earlier.size > 0 ? [...arrangement.spots.values()].filter(isMarked) : [],
    visitIsRunningOut: needsExtending(state),
    likedIds: await likedAmong(db, member, items),
    bookmarkedIds: state.bookmarking ? await bookmarkedAmong(db, member, items) : [],
    ignoredIds,
  };
}

/** However many there are elsewhere, it misses none of those shown. */
async function unreadAround(
  db: Db,
  member: MemberRow,
  topic: TopicRow,
  readThrough: number,
  shown: PostView[],
): Promise<Set<number>> {
  if (topic.last_posted_at <= member.read_all_at || readThrough >= topic.last_number) return new Set();
  const earliest = await unreadIdsIn(db, member, topic, readThrough);
  if (earliest.length < MOST_TRACKED) return new Set(earliest);
  const ids = shown.map((post) => post.id);
  return new Set([...earliest, ...(await unreadPosts(db, member, readThrough).whereIn('p.id', ids).pluck('p.id'))]);
}

async function likedAmong(db: Db, member: MemberRow, posts: PostView[]): Promise<number[]> {
  const ids = posts.filter((post) => post.likeCount > 0).map((post) => post.id);
  if (ids.length === 0) return [];
  return db('likes').where({ member_id: member.id, removal_id: null }).whereIn('post_id', ids).pluck('post_id');
}

function bookmarkedAmong(db: Db, member: MemberRow, posts: PostView[]): Promise<number[]> {
  const ids = idList(posts.map((post) => post.id));
  return db('bookmarks').where({ member_id: member.id }).whereRaw(`post_id in (${ids})`).pluck('post_id');
}
