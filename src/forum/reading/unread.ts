// A post counts as read if it is older than the member's `read_all_at`, if its number is at most their `read_through`
// for its topic, or if it is in `post_reads`. The last is needed because a page of a tree is not in order of number.
// Their own posts, and those of members whom they ignore, are never unread.
import type { Db, Query } from '../../db/connection.ts';
import type { MemberRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';

/** Published posts, as `p`, that the member has not been shown. For one topic, passing `readThrough` saves a subquery. */
export function unreadPosts(db: Db, member: MemberRow, readThrough?: number): Query {
  return unseen(db, member, readThrough).where('p.standing', 'live');
}

/** The same, held and removed ones too. */
export function unseen(db: Db, member: MemberRow, readThrough?: number): Query {
  const mark =
    'coalesce((select read_through from topic_reads r where r.member_id = ? and r.topic_id = p.topic_id), 0)';
  return db('posts as p')
    .where('p.created_at', '>', member.read_all_at)
    .whereNot('p.author_id', member.id)
    .where('p.number', '>', readThrough ?? db.raw(mark, [member.id]))
    .whereRaw('not exists (select 1 from post_reads s where s.member_id = ? and s.post_id = p.id)', [member.id])
    .whereRaw('p.author_id not in (select ignored_id from ignores where member_id = ?)', [member.id]);
}

/** Narrows topics, as `t`, to those with unread posts that the member has not muted. The first test needs no post. */
export function withSomethingUnread(db: Db, topics: Query, member: MemberRow): Query {
  const readThrough = 'select read_through from topic_reads where member_id = ? and topic_id = t.id';
  return topics
    .whereRaw(`t.last_number > coalesce((${readThrough}), 0)`, [member.id])
    .whereNotExists(db('topic_follows').where({ member_id: member.id, muted: 1 }).whereRaw('topic_id = t.id'))
    .whereRaw('? is not null', [unreadPosts(db, member).whereRaw('p.topic_id = t.id').select('p.id').limit(1)]);
}

/** Counting a topic's new posts stops here. */
export const MOST_COUNTED = 500;

/** Selects their number as `n`. It starts from the newest, which the member is least likely to have seen. */
function unreadIn(db: Db, member: MemberRow, topicId: number, readThrough: number): Query {
  const posts = unreadPosts(db, member, readThrough).where('p.topic_id', topicId).orderBy('p.created_at', 'desc');
  return db.from(posts.select('p.id').limit(MOST_COUNTED).as('unread')).count({ n: '*' });
}

/** Within a topic, marks and links to the next new post know of this many: the earliest. */
export const MOST_TRACKED = 1000;

export function unreadIdsIn(db: Db, member: MemberRow, topic: TopicRow, readThrough?: number): Promise<number[]> {
  const posts = unreadPosts(db, member, readThrough).where('p.topic_id', topic.id);
  return posts.orderBy('p.created_at').limit(MOST_TRACKED).pluck('p.id');
}

export async function newCounts(db: Db, { member }: Actor, topics: TopicRow[]): Promise<Map<number, number>> {
  if (!member) return new Map();
  const active = topics.filter((topic) => topic.last_posted_at > member.read_all_at);
  const marks: { topic_id: number; read_through: number }[] = await db('topic_reads')
    .where({ member_id: member.id })
    .whereIn(
      'topic_id',
      active.map(({ id }) => id),
    );
  const markOf = (topic: TopicRow): number => marks.find((mark) => mark.topic_id === topic.id)?.read_through ?? 0;
  const behind = active.filter((topic) => topic.last_number > markOf(topic));
  const long = behind.filter((topic) => topic.last_number > MOST_COUNTED);

  const counts = unreadPosts(db, member)
    .whereIn(
      'p.topic_id',
      behind.filter((topic) => !long.includes(topic)).map(({ id }) => id),
    )
    .groupBy('p.topic_id')
    .count({ n: '*' })
    .select('p.topic_id');
  const rows: { topic_id: number; n: number }[] = await db
    .from(counts.as('short'))
    .unionAll(long.map((topic) => unreadIn(db, member, topic.id, markOf(topic)).select(db.raw('?', [topic.id]))));
  return new Map(rows.map((row) => [row.topic_id, Number(row.n)]));
}
