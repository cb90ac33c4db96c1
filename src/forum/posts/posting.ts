import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { deferred } from '../../db/deferred.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { admits, authorize, contributor, whyNoReply } from '../access/policy.ts';
import { blankable, checkbox, id, line, prose } from '../fields.ts';
import { announcePosts, type Published } from '../inbox/publishing.ts';
import { logAction } from '../moderation/actions.ts';
import { applyEdits } from '../moderation/edits.ts';
import { change } from '../moderation/journal.ts';
import { conflict, forbidden, invalid, missing } from '../refusal.ts';
import { queueScreened } from '../review/reports.ts';
import type { Site } from '../site/site.ts';
import { tagEdits, tagList } from '../tags/tagging.ts';
import { scheduleFields, scheduleOf } from '../topics/announcements.ts';
import { followTopic, lockPost, type PostInTopic, postRow, seenPost } from '../topics/lookup.ts';
import { attachUploads } from '../uploads/uploads.ts';
import { written } from '../words/censor.ts';
import { type Screened, screen } from './screening.ts';
import { type NewPost, type Placed, placePost, registerPosts, storeTopic } from './storage.ts';

export const MAX_TITLE = 255;
export const MAX_BODY = 50_000;

export const title = line('title', MAX_TITLE);
export const body = prose('text', MAX_BODY);

export const topicInput = z.object({
  categoryId: blankable(id).pipe(z.number('Choose a category.')),
  title,
  body,
  tags: tagList.optional(),
  announcement: checkbox,
  ...scheduleFields,
});

export async function startTopic(trx: Trx, actor: Actor, input: z.output<typeof topicInput>): Promise<PostInTopic> {
  contributor(actor);
  const category = actor.site.categories.get(input.categoryId);
  if (!admits(actor, 'read', category)) throw missing('category');
  if (input.announcement) authorize(actor, 'announce', input.categoryId);
  else if (!admits(actor, 'start', category)) throw forbidden('Only some roles can start topics in this category.');
  // The site was read before this transaction began, and the category may have been deleted since.
  if (!(await trx('categories').where({ id: input.categoryId, removal_id: null }).forUpdate().first('id'))) {
    throw missing('category');
  }

  const screened = await screen(trx, actor, input.body, { title: input.title, summary: input.summary });
  const schedule = input.announcement ? scheduleOf(actor, input) : {};
  const fields = { category_id: input.categoryId, title: written(input.title), ...schedule };
  const started = await storeTopic(trx, fields, newPost(actor, input.body, screened));
  if (input.tags?.length) await applyEdits(trx, await tagEdits(trx, actor.site, started.topic.id, input.tags));
  if (input.announcement) {
    const action = await logAction(trx, actor, 'announcement.start', { topic: started.topic });
    await change(trx, action, [{ subject: 'topics', ids: [started.topic.id], values: { announced: 1 } }]);
  }
  await actOnScreening(trx, started.post, screened);
  await announcePosts(trx, actor.site, [{ ...started, mentions: screened.mentions }]);
  return started;
}

export const replyInput = z.object({ body });

type ReplyInput = z.output<typeof replyInput>;

export async function reply(trx: Trx, actor: Actor, parentId: number, input: ReplyInput): Promise<PostInTopic> {
  contributor(actor);
  // A topic goes on taking replies when only its opening post is gone.
  return answer(trx, actor, await lockPost(trx, actor, parentId, { orOpening: true }), input);
}

/** For callers that name the topic, where the post to answer is optional. */
export async function replyInTopic(
  trx: Trx,
  actor: Actor,
  topicId: number,
  input: ReplyInput & { parentId?: number },
): Promise<PostInTopic> {
  contributor(actor);
  const topic = await followTopic(trx, actor, topicId, { lock: true });
  const post = await postRow(trx, input.parentId ?? topic.first_post_id);
  if (post?.topic_id !== topic.id) throw invalid('parentId', 'That post is not in this topic.');
  return answer(trx, actor, seenPost(actor, { post, topic }, { orOpening: true }), input);
}

async function answer(
  trx: Trx,
  actor: Actor,
  { topic, post: parent }: PostInTopic,
  input: ReplyInput,
): Promise<PostInTopic> {
  const closed = whyNoReply(actor, topic);
  if (closed) throw forbidden(closed);
  if (parent.standing === 'waiting') throw conflict('That post is waiting for approval, so it takes no replies yet.');
  const screened = await screen(trx, actor, input.body);
  const post = await placePost(trx, topic, parent, newPost(actor, input.body, screened));
  await actOnScreening(trx, post, screened);
  publishReply(trx, { site: actor.site, topic, post, text: screened.text, mentions: screened.mentions });
  return { topic, post };
}

const publishReply = deferred<Placed & Published & { site: Site }>(async (trx, replies) => {
  for (const [site, sent] of groupBy(replies, (each) => each.site)) await announcePosts(trx, site, sent);
  // Last, because replies to every topic of a category wait for its row.
  await registerPosts(trx, replies);
});

function newPost(actor: Actor, body: string, { text, hold }: Screened): NewPost {
  return {
    authorId: contributor(actor).id,
    body,
    text,
    format: 'markdown',
    held: hold !== null,
    createdAt: Date.now(),
  };
}

async function actOnScreening(trx: Trx, post: PostRow, screened: Screened): Promise<void> {
  await attachUploads(trx, post, post.revision, [post.author_id], screened.uploads);
  await queueScreened(trx, post, screened);
}
