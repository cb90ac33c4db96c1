// Replies that arrive together share a transaction. Each inserts its own row; the rest is written once for all.
// A command that replies and then reads or changes that topic must therefore call `writeDeferred` in between.
import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { deferred } from '../../db/deferred.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { contributor, whyNoReply } from '../access/policy.ts';
import { announcePosts, type Published } from '../notifying/publishing.ts';
import { conflict, forbidden, invalid, Refusal } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import { followTopic, lockPost, type PostInTopic, postRow, seenPost, seenTopic } from '../store/lookup.ts';
import { type Placed, placePost, registerPosts } from '../store/posts.ts';
import { holdIfNew, type Screened, screenText } from '../store/screening.ts';
import { actOnScreening, body, newPost } from './posting.ts';

export const replyInput = z.object({ body });

export interface Draft {
  body: string;
  /** A refusal waits until the topic is known to take replies, and the form not to be a repeat. */
  screened: Screened | Refusal;
}

/** The work on a reply's text, which is best done before others have to wait for it. */
export function draftReply(actor: Actor, { body }: z.output<typeof replyInput>): Draft {
  contributor(actor);
  try {
    return { body, screened: screenText(actor.site, body) };
  } catch (error) {
    if (error instanceof Refusal) return { body, screened: error };
    throw error;
  }
}

const replies = deferred<Placed & Published & { site: Site; parent: PostRow }>(async (trx, all) => {
  for (const [site, sent] of groupBy(all, (each) => each.site)) await announcePosts(trx, site, sent);
  await registerPosts(trx, all);
});

/** A topic that this transaction holds, as the replies so far have left it. Its stored counters are behind. */
function heldTopic(trx: Trx, id: number | undefined): TopicRow | undefined {
  return replies.pending(trx).findLast(({ topic }) => topic.id === id)?.topic;
}

function heldPost(trx: Trx, id: number): PostRow | undefined {
  return replies.pending(trx).find(({ parent }) => parent.id === id)?.parent;
}

export async function reply(trx: Trx, actor: Actor, parentId: number, draft: Draft): Promise<PostInTopic> {
  contributor(actor);
  const post = heldPost(trx, parentId);
  const topic = heldTopic(trx, post?.topic_id);
  // A topic goes on taking replies when only its opening post is gone.
  const target =
    post && topic
      ? seenPost(actor, { post, topic }, { orOpening: true })
      : await lockPost(trx, actor, parentId, { orOpening: true });
  return answer(trx, actor, target, draft);
}

/** For callers that name the topic, where the post to answer is optional. */
export async function replyInTopic(
  trx: Trx,
  actor: Actor,
  topicId: number,
  draft: Draft,
  parentId?: number,
): Promise<PostInTopic> {
  contributor(actor);
  const topic = seenTopic(actor, heldTopic(trx, topicId) ?? (await followTopic(trx, actor, topicId, { lock: true })));
  parentId ??= topic.first_post_id;
  const post = heldPost(trx, parentId) ?? (await postRow(trx, parentId));
  if (post?.topic_id !== topic.id) throw invalid('parentId', 'That post is not in this topic.');
  return answer(trx, actor, seenPost(actor, { post, topic }, { orOpening: true }), draft);
}

async function answer(trx: Trx, actor: Actor, target: PostInTopic, draft: Draft): Promise<PostInTopic> {
  const [parent, topic] = [target.post, heldTopic(trx, target.topic.id) ?? target.topic];
  const closed = whyNoReply(actor, topic);
  if (closed) throw forbidden(closed);
  if (parent.standing === 'waiting') throw conflict('That post is waiting for approval, so it takes no replies yet.');
  if (draft.screened instanceof Refusal) throw draft.screened;
  const screened = await holdIfNew(trx, actor, draft.screened);
  const placed = await placePost(trx, topic, parent, newPost(actor, draft.body, screened));
  await actOnScreening(trx, placed.post, screened);
  replies.add(trx, { ...placed, site: actor.site, parent, mentions: screened.mentions });
  return placed;
}
