import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { signedIn } from '../access/actor.ts';
import { unreadPosts, unseen } from '../reading/unread.ts';
import type { StoredVisit } from '../reading/visits.ts';
import { readInVisit, storedVisit } from '../reading/visits.ts';

type Numbered = Pick<PostRow, 'id' | 'number' | 'topic_id'>;

type Marks = StoredVisit & { read_through: number };

/** Passes over posts that are not unread in this topic. With none at all, it only extends the visit. */
export async function markRead(trx: Trx, actor: Actor, topic: TopicRow, postIds: number[]): Promise<void> {
  const member = signedIn(actor);
  const key = { member_id: member.id, topic_id: topic.id };
  const marks: Marks | undefined = await trx('topic_reads').where(key).first();
  const unread: Numbered[] = await unreadPosts(trx, member, marks?.read_through ?? 0)
    .whereIn('p.id', postIds)
    .select('p.id', 'p.number', 'p.topic_id');
  const read = unread.filter((post) => post.topic_id === topic.id);
  await insertMissing(
    trx,
    'post_reads',
    read.map(({ id }) => ({ member_id: member.id, post_id: id })),
  );
  // `read_through` stops before a held post, so that the post is new when it is approved.
  const next = await unseen(trx, member, marks?.read_through ?? 0)
    .where('p.topic_id', topic.id)
    .whereIn('p.standing', ['live', 'waiting'])
    .min({ number: 'p.number' })
    .first();
  const through = Math.min((next.number ?? Infinity) - 1, topic.last_number);
  const visit = storedVisit([...readInVisit(marks), ...read.map((post) => post.number)]);
  await trx('topic_reads')
    .insert({ ...key, read_through: through, ...visit })
    .onConflict(['member_id', 'topic_id'])
    .merge(['read_through', 'visited_at', 'read_in_visit']);
  const covered = trx('posts').where({ topic_id: topic.id }).where('number', '<=', through).select('id');
  await trx('post_reads').where({ member_id: member.id }).whereIn('post_id', covered).delete();
}

/**
 * Opening a page marks all of it as read, since that is all that can be known without the script. The script then takes
 * back what is not yet in sight. Only what this visit marked can be taken back.
 */
export async function markUnread(
  trx: Trx,
  actor: Actor,
  topic: TopicRow,
  postIds: number[],
  openedAt: number,
): Promise<void> {
  const member = signedIn(actor);
  const key = { member_id: member.id, topic_id: topic.id };
  const marks: Marks | undefined = await trx('topic_reads').where(key).forUpdate().first();
  const inVisit = readInVisit(marks);
  const named: Numbered[] = await trx('posts').whereIn('id', postIds).select('id', 'number', 'topic_id');
  const posts = named.filter((post) => post.topic_id === topic.id && inVisit.has(post.number));
  if (!marks || posts.length === 0) return;

  const through = Math.min(marks.read_through, ...posts.map((post) => post.number - 1));
  const uncovered: number[] = await trx('posts')
    .where({ topic_id: topic.id })
    .whereBetween('number', [through + 1, marks.read_through])
    .where('created_at', '>', member.read_all_at)
    .pluck('id');
  const ids = posts.map((post) => post.id);
  const stillRead = uncovered.filter((id) => !ids.includes(id));
  await insertMissing(
    trx,
    'post_reads',
    stillRead.map((id) => ({ member_id: member.id, post_id: id })),
  );
  await trx('post_reads').where({ member_id: member.id }).whereIn('post_id', ids).delete();
  await trx('topic_reads').where(key).update({ read_through: through });
  // Those that were read before, in the inbox, stay so.
  const readWithThePage = trx('notifications').where({ member_id: member.id }).where('read_at', '>=', openedAt);
  await readWithThePage.whereIn('post_id', ids).update({ read_at: null });
}

/** For a member who comes for what is unread now, and would be misled by the marks of a moment ago. */
export async function endVisit(trx: Trx, actor: Actor, topic: TopicRow): Promise<void> {
  await trx('topic_reads')
    .where({ member_id: signedIn(actor).id, topic_id: topic.id })
    .update({ read_in_visit: null });
}

export async function markAllRead(trx: Trx, actor: Actor): Promise<void> {
  const { id } = signedIn(actor);
  await trx('members').where({ id }).update({ read_all_at: Date.now() });
  for (const table of ['topic_reads', 'post_reads']) await trx(table).where({ member_id: id }).delete();
}
