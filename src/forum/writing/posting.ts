import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { PostRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { admits, authorize, contributor } from '../access/policy.ts';
import { blankable, checkbox, id, line, prose } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { findDestination } from '../reading/categories.ts';
import { forbidden, invalid, missing } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';
import { written } from '../site/censor.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { admitNewPost } from '../store/newcomers.ts';
import { type NewPost, storeTopic } from '../store/posts.ts';
import { type Screened, screen } from '../store/screening.ts';
import { tagList, tagUpdates } from '../store/tagging.ts';
import { applyUpdates } from '../store/updates.ts';
import { attachUploads } from '../uploads/uploads.ts';
import { scheduleFields, scheduleOf } from './announcements.ts';
import { addPoll, pollInput, pollTexts } from './polls.ts';
import { recordPublished } from './publishing.ts';
import { actOnCauses, flagTags } from './queueing.ts';
import { referentsOfNew } from './referring.ts';

export const MAX_TITLE = 255;
export const MAX_BODY = 50_000;

export const title = line(msg('noun.title'), MAX_TITLE);
export const body = prose(msg('noun.text'), MAX_BODY);

/** A form sends the word. Unlike a checkbox, it is on when left out. */
const follow = z.preprocess(
  (value) => (value === 'true' || value === 'false' ? value === 'true' : value),
  z.boolean().default(true).meta({ description: 'Whether the author hears of every reply.' }),
);

export const topicInput = z.object({
  categoryId: blankable(id).pipe(z.number(asIssue(msg('newTopic.needsCategory')))),
  title,
  body,
  tags: tagList.optional(),
  poll: pollInput.nullish(),
  follow,
  announcement: checkbox,
  ...scheduleFields,
});

export async function startTopic(trx: Trx, actor: Actor, input: z.output<typeof topicInput>): Promise<PostInTopic> {
  contributor(actor);
  const category = findDestination(actor, 'categoryId', input.categoryId);
  if (input.announcement) authorize(actor, 'announce', input.categoryId);
  else if (!admits(actor, 'start', category)) throw forbidden(msg('newTopic.restricted'));
  // The site was read before this transaction began, and the category may have been deleted since.
  if (!(await trx('categories').where({ id: input.categoryId, removal_id: null }).forUpdate().first('id'))) {
    throw missing('category');
  }
  if (input.body === category.template) throw invalid('body', msg('newTopic.onlyTemplate'));

  const hold = await admitNewPost(trx, actor, 'topics');
  const screened = await screen(trx, actor, input.body, {
    title: input.title,
    summary: input.summary,
    ...pollTexts(input.poll),
  });
  screened.hold ??= hold;
  const schedule = input.announcement ? scheduleOf(actor, input) : {};
  const fields = { category_id: input.categoryId, title: written(input.title), ...schedule };
  const referents = await referentsOfNew(trx, actor, screened);
  const started = await storeTopic(trx, fields, newPost(actor, input.body, screened, referents));
  if (input.poll) await addPoll(trx, actor, started.post, input.poll);
  // Also while it is held or scheduled, so that nothing is left to do when it is published.
  if (input.follow)
    await trx('topic_follows').insert({ member_id: started.post.author_id, topic_id: started.topic.id });
  if (input.tags?.length) await applyUpdates(trx, await tagUpdates(trx, actor.site, started.topic.id, input.tags));
  if (input.announcement) {
    const action = await logAction(trx, actor, 'announcement.start', { topic: started.topic });
    await change(trx, action, [{ subject: 'topics', ids: [started.topic.id], values: { announced: 1 } }]);
  }
  await actOnScreening(trx, started.post, screened);
  await flagTags(trx, actor.site, started.post, input.tags ?? []);
  await recordPublished(trx, actor.site, [started]);
  return started;
}

export function newPost(actor: Actor, body: string, { text, hold }: Screened, referents: string | null): NewPost {
  return {
    authorId: contributor(actor).id,
    body,
    text,
    referents,
    format: 'markdown',
    held: hold !== null,
    createdAt: Date.now(),
  };
}

export async function actOnScreening(trx: Trx, post: PostRow, screened: Screened): Promise<void> {
  await attachUploads(trx, post, post.revision, [post.author_id], [...screened.uploads, ...screened.files]);
  await actOnCauses(trx, post, screened);
}
