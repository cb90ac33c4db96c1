import type { Db } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import type { TopicRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { listedTopics } from '../access/visibility.ts';
import { type Page, pageOfIds } from '../paging.ts';
import type { Following } from './following.ts';
import { sorted, type Thread } from './thread.ts';
import { summarize, type TopicSummary } from './topics.ts';
import { MOST_COUNTED, notReadToTheEnd, unreadIn, unreadPosts } from './unread.ts';

/** Someone back after years gets the most recent of what they missed, and a page that stays quick. */
export const MAX_UNREAD = 200;

export async function unreadTopics(db: Db, actor: Actor, page: number): Promise<Page<TopicSummary>> {
  const member = signedIn(actor);
  const ids: number[] = await notReadToTheEnd(listedTopics(db, actor), member)
    .where('t.last_posted_at', '>', member.read_all_at)
    .whereNotExists(db('topic_follows').where({ member_id: member.id, muted: 1 }).whereRaw('topic_id = t.id'))
    .whereRaw('? is not null', [unreadPosts(db, member).whereRaw('p.topic_id = t.id').select('p.id').limit(1)])
    .orderBy('t.last_posted_at', 'desc')
    .orderBy('t.id', 'desc')
    .limit(MAX_UNREAD)
    .pluck('t.id');
  return pageOfIds(ids, page, (shown) => summarize(db, actor, shown));
}

export async function firstUnread(db: Db, actor: Actor, topic: TopicRow): Promise<number | undefined> {
  return (await sorted(unreadPosts(db, signedIn(actor)).where('p.topic_id', topic.id), 'tree').first('p.id'))?.id;
}

/** What differs from one member to the next on a page of a topic. */
export interface Reading {
  following: Following;
  newIds: number[];
  newElsewhere: number;
  /** There may be more new posts than were counted. */
  capped: boolean;
  likedIds: number[];
  ignoredIds: number[];
}

type StateInTopic = Record<'read_through' | 'muted' | 'ignoring', number | null>;

const stateInTopic = prepared<[memberId: number, topicId: number], StateInTopic>((db, me, topic) =>
  db.first(
    db.raw(
      `(select read_through from topic_reads where member_id = :me and topic_id = :topic) as read_through,
       (select muted from topic_follows where member_id = :me and topic_id = :topic) as muted,
       (select 1 from ignores where member_id = :me limit 1) as ignoring`,
      { me, topic },
    ),
  ),
);

export async function readingOf(db: Db, actor: Actor, topic: TopicRow, thread: Thread): Promise<Reading> {
  const member = signedIn(actor);
  const row = await stateInTopic(db, member.id, topic.id);
  const mark = row.read_through ?? 0;
  const behind = topic.last_posted_at > member.read_all_at && mark < topic.last_number;
  const total: number = behind ? (await unreadIn(db, member, topic.id, mark).first()).n : 0;
  const shown = thread.items.map((post) => post.id);
  const newIds: number[] = total > 0 ? await unreadPosts(db, member, mark).whereIn('p.id', shown).pluck('p.id') : [];
  return {
    following: row.muted === 1 ? 'muted' : row.muted === 0 ? 'following' : 'normal',
    newIds: shown.filter((id) => newIds.includes(id)),
    newElsewhere: total - newIds.length,
    capped: total === MOST_COUNTED,
    likedIds: await likedAmong(db, actor, thread.items),
    ignoredIds: row.ignoring ? await db('ignores').where({ member_id: member.id }).pluck('ignored_id') : [],
  };
}

async function likedAmong(db: Db, actor: Actor, posts: { id: number; likeCount: number }[]): Promise<number[]> {
  const ids = posts.filter((post) => post.likeCount > 0).map((post) => post.id);
  if (!actor.member || ids.length === 0) return [];
  return db('likes').where({ member_id: actor.member.id, removal_id: null }).whereIn('post_id', ids).pluck('post_id');
}
