// Replies that arrive together share a transaction. Each inserts its own row, and the rest is deferred, to be written
// once for all of them.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { aheadOfDeferred, deferred } from '../../db/deferred.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { tooSoon } from '../access/limits.ts';
import { can, contributor, whyNoReply } from '../access/policy.ts';
import { slowModeMessage } from '../reading/topics.ts';
import { conflict, forbidden, invalid, Refusal } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import {
  findPostForUpdate,
  findTopicThroughMerges,
  type PostInTopic,
  postRow,
  requireVisiblePost,
  requireVisibleTopic,
} from '../store/lookup.ts';
import { admitNewPost } from '../store/newcomers.ts';
import { countInCategories, type Placed, placePost, registerPosts } from '../store/posts.ts';
import { type Screened, screenAuthor, screenText } from '../store/screening.ts';
import { MINUTE } from '../time.ts';
import { actOnScreening, body, newPost } from './posting.ts';
import type { NewlyWritten } from './publishing.ts';
import { recordPublished } from './publishing.ts';
import { referentsOfNew } from './referring.ts';

export const replyInput = z.object({ body });

export interface ScreenedReply {
  body: string;
  /** A refusal is thrown later, so that "this topic is locked" and the answer to a repeated form come first. */
  screened: Screened | Refusal;
}

/** Does the work on a reply's text before its transaction, where others would have to wait for it. */
export function screenReply(actor: Actor, { body }: z.output<typeof replyInput>): ScreenedReply {
  contributor(actor);
  try {
    return { body, screened: screenText(actor.site, body) };
  } catch (error) {
    if (error instanceof Refusal) return { body, screened: error };
    throw error;
  }
}

const replies = deferred<Placed & NewlyWritten & { site: Site; parent: PostRow }>(async (trx, all) => {
  // In this order, so that listeners find the replies indexed, and counted in their topics.
  await registerPosts(trx, all);
  for (const [site, sent] of groupBy(all, (each) => each.site)) await recordPublished(trx, site, sent);
  await countInCategories(trx, all);
});

/** The topic's row, counting the replies that this transaction has inserted but not yet registered. */
function repliedTopic(trx: Trx, id: number | undefined): TopicRow | undefined {
  return replies.unwritten(trx).findLast(({ topic }) => topic.id === id)?.topic;
}

/** Saves reading a post that another reply in this transaction has just answered. */
function answeredPost(trx: Trx, id: number): PostRow | undefined {
  return replies.unwritten(trx).find(({ parent }) => parent.id === id)?.parent;
}

// A topic goes on taking replies when only its opening post is gone.
const OR_OPENING = { orOpening: true } as const;

export async function reply(trx: Trx, actor: Actor, parentId: number, text: ScreenedReply): Promise<PostInTopic> {
  contributor(actor);
  const post = answeredPost(trx, parentId);
  const topic = repliedTopic(trx, post?.topic_id);
  const target =
    post && topic
      ? requireVisiblePost(actor, { post, topic }, OR_OPENING)
      : await findPostForUpdate(aheadOfDeferred(trx), actor, parentId, OR_OPENING);
  return answer(trx, actor, target, text);
}

/** For callers that name the topic, where the post to answer is optional. */
export async function replyInTopic(
  trx: Trx,
  actor: Actor,
  topicId: number,
  text: ScreenedReply,
  parentId?: number,
): Promise<PostInTopic> {
  contributor(actor);
  const ahead = aheadOfDeferred(trx);
  const topic = requireVisibleTopic(
    actor,
    repliedTopic(trx, topicId) ?? (await findTopicThroughMerges(ahead, actor, topicId, { forUpdate: true })),
  );
  parentId ??= topic.first_post_id;
  const post = answeredPost(trx, parentId) ?? (await postRow(ahead, parentId));
  if (post?.topic_id !== topic.id) throw invalid('parentId', msg('reply.wrongTopic'));
  return answer(trx, actor, requireVisiblePost(actor, { post, topic }, OR_OPENING), text);
}

async function answer(trx: Trx, actor: Actor, target: PostInTopic, text: ScreenedReply): Promise<PostInTopic> {
  const parent = target.post;
  const topic = repliedTopic(trx, target.topic.id) ?? target.topic;
  const closed = whyNoReply(actor, topic, parent);
  if (closed) throw forbidden(closed);
  if (parent.standing === 'waiting') throw conflict(msg('reply.toHeldPost'));
  if (text.screened instanceof Refusal) throw text.screened;

  // These steps need no counter, index entry or notification, so they let the deferred replies go on gathering.
  const ahead = aheadOfDeferred(trx);
  await refuseIfTooSoon(ahead, actor, topic);
  const hold = await admitNewPost(ahead, actor, 'replies');
  const screened = await screenAuthor(ahead, actor, text.screened, { body: text.body, topicId: topic.id });
  screened.hold ??= hold;
  const referents = await referentsOfNew(ahead, actor, screened, parent);
  const placed = await placePost(ahead, topic, parent, newPost(actor, text.body, screened, referents));
  await actOnScreening(ahead, placed.post, screened);
  replies.add(trx, { site: actor.site, parent, ...placed });
  return placed;
}

/** Slow mode. A reply counts even once it is deleted, or deleting would buy another. */
async function refuseIfTooSoon(trx: Trx, actor: Actor, topic: TopicRow): Promise<void> {
  if (!topic.slow_minutes || can(actor, 'moderate', topic.category_id)) return;
  const wait = topic.slow_minutes * MINUTE;
  const last: Pick<PostRow, 'created_at'> | undefined = await trx('posts')
    .where({ topic_id: topic.id, author_id: contributor(actor).id })
    .where('created_at', '>', Date.now() - wait)
    .where('depth', '>', 0)
    .orderBy('created_at', 'desc')
    .first('created_at');
  if (last) throw tooSoon(slowModeMessage(topic.slow_minutes), last.created_at + wait);
}
