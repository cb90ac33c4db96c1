import type { Trx } from '../../db/connection.ts';

/** SQL for what a post's `like_count` should be. A removed spammer's likes keep their rows, for an undo. */
export const COUNTED_LIKES = '(select count(*) from likes where post_id = posts.id and likes.removal_id is null)';

const LIKES_IN_TOPIC =
  "(select coalesce(sum(p.like_count), 0) from posts p where p.topic_id = topics.id and p.standing = 'live')";

export async function recountLikes(trx: Trx, postIds: number[]): Promise<void> {
  const topicIds: number[] = await trx('posts').whereIn('id', postIds).distinct().pluck('topic_id');
  // First, because it takes the lock under which likes are given.
  await trx('topics').whereIn('id', topicIds).increment('version');
  await trx('posts').whereIn('id', postIds).update('like_count', trx.raw(COUNTED_LIKES));
  await trx('topics').whereIn('id', topicIds).update('like_count', trx.raw(LIKES_IN_TOPIC));
}
