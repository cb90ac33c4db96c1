// What a member has read is three layers: all before `read_all_at`, a topic's posts up to `read_through`, and
// single posts beyond that, since a page of a tree skips about among the numbers.
import type { Db, Query, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import type { MemberRow, TopicRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';

/** Published posts, as `p`, that the member has not been shown. */
export function unreadPosts(db: Db, member: MemberRow): Query {
  return unseen(db, member).where('p.standing', 'live');
}

function unseen(db: Db, member: MemberRow): Query {
  return db('posts as p')
    .where('p.created_at', '>', member.read_all_at)
    .whereNot('p.author_id', member.id)
    .whereRaw(
      `p.number > coalesce((select read_through from topic_reads r where r.member_id = ? and r.topic_id = p.topic_id), 0)
       and not exists (select 1 from post_reads s where s.member_id = ? and s.post_id = p.id)`,
      [member.id, member.id],
    );
}

/** Narrows topics, as `t`, by a test that spares looking at the posts of those read to the end. */
export function notReadThrough(topics: Query, member: MemberRow): Query {
  const readThrough = 'select read_through from topic_reads where member_id = ? and topic_id = t.id';
  return topics.whereRaw(`t.last_number > coalesce((${readThrough}), 0)`, [member.id]);
}

export async function newCounts(db: Db, { member }: Actor, topics: TopicRow[]): Promise<Map<number, number>> {
  if (!member) return new Map();
  const active = topics.filter((topic) => topic.last_posted_at > member.read_all_at).map((topic) => topic.id);
  const ids: number[] = await notReadThrough(db('topics as t').whereIn('t.id', active), member).pluck('t.id');
  const rows: { topic_id: number; n: number }[] = await unreadPosts(db, member)
    .whereIn('p.topic_id', ids)
    .groupBy('p.topic_id')
    .select('p.topic_id')
    .count({ n: '*' });
  return new Map(rows.map((row) => [row.topic_id, Number(row.n)]));
}

export async function markRead(trx: Trx, actor: Actor, topic: TopicRow, postIds: number[]): Promise<void> {
  const member = signedIn(actor);
  const stillThere: number[] = await trx('posts').whereIn('id', postIds).pluck('id');
  await insertMissing(
    trx,
    'post_reads',
    stillThere.map((id) => ({ member_id: member.id, post_id: id })),
  );
  // A waiting post stops the mark short of it, so that it is new when it is approved.
  const next = await unseen(trx, member)
    .where('p.topic_id', topic.id)
    .whereIn('p.standing', ['live', 'waiting'])
    .min({ number: 'p.number' })
    .first();
  const through = Math.min((next.number ?? Infinity) - 1, topic.last_number);
  await trx('topic_reads')
    .insert({ member_id: member.id, topic_id: topic.id, read_through: through })
    .onConflict(['member_id', 'topic_id'])
    .merge(['read_through']);
  const covered = trx('posts').where({ topic_id: topic.id }).where('number', '<=', through).select('id');
  await trx('post_reads').where({ member_id: member.id }).whereIn('post_id', covered).delete();
}

export async function markAllRead(trx: Trx, actor: Actor): Promise<void> {
  const { id } = signedIn(actor);
  await trx('members').where({ id }).update({ read_all_at: Date.now() });
  for (const table of ['topic_reads', 'post_reads']) await trx(table).where({ member_id: id }).delete();
}
