import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { signedIn } from '../access/actor.ts';
import { unseen } from '../reading/unread.ts';
export async function markRead(trx: Trx, actor: Actor, topic: TopicRow, postIds: number[]): Promise<void> {
  const member = signedIn(actor);
  const stillThere: number[] = await trx('posts').whereIn('id', postIds).pluck('id');
  await insertMissing(
    trx,
    'post_reads',
    stillThere.map((id) => ({ member_id: member.id, post_id: id })),
  );
  // `read_through` stops before a held post, so that the post is new when it is approved.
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
