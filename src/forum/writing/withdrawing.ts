import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow, PostRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { admits, can, contributor, isClosed, mayWithdraw } from '../access/policy.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { conflict, forbidden } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { findPostForUpdate, loadPost } from '../store/lookup.ts';
import { refuseWhileHoldingAll } from '../store/newcomers.ts';
import { screenText } from '../store/screening.ts';
import { pathsAbove } from '../store/tree.ts';

/** An author deletes their own post. It is an action like any other, so that it can be undone. */
export async function withdrawPost(
  trx: Trx,
  actor: Actor,
  postId: number,
): Promise<{ action: ActionRow; post: PostRow }> {
  contributor(actor);
  const { post, topic } = withdrawable(actor, await findPostForUpdate(trx, actor, postId));
  const action = await logAction(trx, actor, 'post.withdraw', { topic, post });
  await change(trx, action, [{ subject: 'posts', ids: [post.id], values: { removal_id: action.id } }]);
  await recordEvent(trx, actor.site, 'post.withdrawn', { action, postId: post.id });
  return { action, post };
}

export function withdrawable(actor: Actor, found: PostInTopic): PostInTopic {
  if (!mayWithdraw(actor, found.post)) throw forbidden(msg('withdraw.forbidden'));
  return found;
}

/** For its author, bringing a post back is much like writing it again, and is refused where that would be. */
export async function refuseUnlessRestorable(trx: Trx, actor: Actor, withdrawal: ActionRow): Promise<void> {
  const { post, topic } = await loadPost(trx, withdrawal.post_id ?? 0);
  if (can(actor, 'moderate', topic.category_id)) return;
  const category = actor.site.categories.get(topic.category_id);
  if (topic.removal_id !== null || post.removal_id !== withdrawal.id || !admits(actor, 'read', category)) {
    throw conflict(msg('withdraw.overtaken'));
  }
  if (await wouldHaveBeenDeleted(trx, post, withdrawal)) throw conflict(msg('withdraw.overtaken'));
  if (isClosed(topic, post) || !admits(actor, post.parent_id ? 'reply' : 'start', category)) {
    throw forbidden(msg('withdraw.closed'));
  }
  const { hold } = screenText(actor.site, original(post.body), post.parent_id ? {} : { title: original(topic.title) });
  const queued = trx('reviews').where({ post_id: post.id, revision: post.revision }).whereIn('kind', ['hold', 'edit']);
  if (hold && !(await exists(queued))) throw forbidden(msg('withdraw.wouldBeHeld'));
  await refuseWhileHoldingAll(trx, actor);
}

/** Staff have since deleted its branch or other posts of its author, and passed over this one as deleted already. */
async function wouldHaveBeenDeleted(trx: Trx, post: PostRow, withdrawal: ActionRow): Promise<boolean> {
  const deletedSince = trx('posts as p')
    .join('actions as a', 'a.id', 'p.removal_id')
    .where('a.id', '>', withdrawal.id)
    .whereNot('a.kind', 'post.withdraw');
  return (
    (await exists(deletedSince.clone().where('p.author_id', post.author_id))) ||
    (await exists(deletedSince.where('p.topic_id', post.topic_id).whereIn('p.path', pathsAbove(post))))
  );
}
