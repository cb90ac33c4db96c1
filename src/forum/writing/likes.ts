import type { Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { forbidden } from '../refusal.ts';
import { findPostForUpdate } from '../store/lookup.ts';
import { touchTopic } from '../store/tallies.ts';

export async function setLike(trx: Trx, actor: Actor, postId: number, liked: boolean): Promise<number> {
  const member = contributor(actor);
  const { post, topic } = await findPostForUpdate(trx, actor, postId);
  if (post.author_id === member.id) throw forbidden(msg('like.ownPost'));
  const like = { member_id: member.id, post_id: post.id };
  await trx('likes').where(like).delete();
  if (liked) await trx('likes').insert(like);
  const likes = await count(trx('likes').where({ post_id: post.id, removal_id: null }));
  await trx('posts').where({ id: post.id }).update({ like_count: likes });
  await touchTopic(trx, topic.id, post.standing === 'live' ? likes - post.like_count : 0);
  return likes;
}
