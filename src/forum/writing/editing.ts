import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import type { ActionRow, PollRow, PostRow, RevisionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { can, contributor, isLocked, mayEdit } from '../access/policy.ts';
import { seesPost } from '../access/visibility.ts';
import { blankable, id, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { changeOrApply } from '../journal/changes.ts';
import { conflict, forbidden, found, missing } from '../refusal.ts';
import { original, written } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import { findPost, findPostForUpdate, type PostInTopic } from '../store/lookup.ts';
import { refuseWhileHoldingAll } from '../store/newcomers.ts';
import { pollOf } from '../store/polls.ts';
import { indexMentions, refersToAny } from '../store/referents.ts';
import type { Cause } from '../store/review-notes.ts';
import { screen } from '../store/screening.ts';
import { tagList, tagsOf, tagUpdates } from '../store/tagging.ts';
import type { RowUpdate } from '../store/updates.ts';
import { attachUploads } from '../uploads/uploads.ts';
import { editPoll, pollAsInput, pollInput, pollTexts } from './polls.ts';
import { body, title } from './posting.ts';
import { actOnCauses, flagTags } from './queueing.ts';
import { whyRedactionIsUndone } from './redactions.ts';
import { referentsOfEdit } from './referring.ts';

export const editInput = z.object({
  body,
  title: title.optional(),
  tags: tagList.optional(),
  poll: pollInput.nullish().meta({ description: 'Left out, the poll stays as it is. Null removes it.' }),
  revision: blankable(id).meta({ description: 'The revision that the edit began from. A newer one refuses it.' }),
  reason,
});

export interface Edited {
  /** The edit waits for approval, and readers still see what was there. */
  held: boolean;
  /** Logged when staff edited another member's post. */
  action: ActionRow | null;
}

export async function editPost(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: z.output<typeof editInput>,
  restoring?: RevisionRow,
): Promise<Edited> {
  const editor = contributor(actor);
  const { post, topic } = editable(actor, await findPostForUpdate(trx, actor, postId, { orOpening: true }));
  if (input.revision !== undefined && input.revision !== post.revision) {
    throw conflict(msg('edit.conflict'));
  }
  const opens = post.id === topic.first_post_id;
  const newTitle = opens ? (input.title ?? original(topic.title)) : undefined;
  const own = post.author_id === editor.id;
  const screened = await screen(trx, actor, input.body, { title: newTitle, ...pollTexts(input.poll) }, topic.id);
  if (own) screened.flag ??= await whyRedactionIsUndone(trx, post, input.body);
  const held = own && screened.hold !== null && !post.held;
  const updates: RowUpdate[] = opens && input.tags ? await tagUpdates(trx, actor.site, topic.id, input.tags) : [];

  if (updates.length > 0) {
    // Tags cannot wait with the text.
    if (!post.held) await refuseWhileHoldingAll(trx, actor);
    await trx('posts').where({ id: post.id }).update({ retagged_at: Date.now() });
    if (own) await flagTags(trx, actor.site, post, input.tags ?? []);
  }

  const { pollId, updates: closing } = await editPoll(trx, actor, { post, topic }, input.poll);
  updates.push(...closing);
  const begunFrom = restoring ?? (refersToAny(screened) ? await waitingEditOf(trx, post, editor.id) : undefined);
  // Whatever the author saves now replaces an edit of theirs that was still waiting.
  if (own) await trx('reviews').where({ post_id: post.id, kind: 'edit', settled_by: null }).delete();
  if (input.body !== original(post.body) || pollId !== post.poll_id || (opens && newTitle !== original(topic.title))) {
    const referents = await referentsOfEdit(trx, actor, screened, post, begunFrom);
    const number = await storeRevision(
      trx,
      { post, topic },
      editor.id,
      { body: input.body, referents, pollId },
      newTitle,
    );
    await attachUploads(trx, post, number, [post.author_id, editor.id], [...screened.uploads, ...screened.files]);
    if (!held) updates.push({ subject: 'posts', ids: [post.id], values: { revision: number } });
    // A waiting post is queued afresh, so that nobody approves text that they have not seen.
    const hold: Cause | null = post.held ? (screened.hold ?? { why: 'editedWhileHeld' }) : screened.hold;
    if (own) await actOnCauses(trx, post, { ...screened, hold }, number);
    else if (newTitle !== undefined) await retitleHeldEdits(trx, { post, topic }, newTitle);
  }

  const logged = !own && updates.length > 0;
  const action = logged ? await logAction(trx, actor, 'post.edit', { topic, post, reason: input.reason }) : null;
  await changeOrApply(trx, action, updates);
  if (action) await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  if (screened.mentions.length > 0 && updates.some(({ subject }) => subject === 'posts')) {
    await recordEvent(trx, actor.site, 'post.edited', { postId: post.id, before: post.revision });
  }
  return { held, action };
}

function waitingEditOf(db: Db, post: PostRow, editorId: number): Promise<RevisionRow | undefined> {
  return db('reviews as q')
    .join('revisions as r', { 'r.post_id': 'q.post_id', 'r.number': 'q.revision' })
    .where({ 'q.post_id': post.id, 'q.kind': 'edit', 'q.settled_by': null, 'r.editor_id': editorId })
    .first('r.*');
}

/** An edit that left the title alone must not, once approved, put it back over a moderator's. */
async function retitleHeldEdits(trx: Trx, { post, topic }: PostInTopic, title: string): Promise<void> {
  const neverShown = trx('reviews').where({ post_id: post.id, kind: 'edit' }).where('revision', '>', post.revision);
  await trx('revisions')
    .where({ post_id: post.id, title: topic.title })
    .whereIn('number', neverShown.select('revision'))
    .update({ title });
}

/** A post's first text is copied to its history only when there is a second. */
async function storeRevision(
  trx: Trx,
  { post, topic }: PostInTopic,
  editorId: number,
  { body, referents, pollId }: { body: string; referents: string | null; pollId: number | null },
  heading?: string,
): Promise<number> {
  const current = { post_id: post.id, number: post.revision };
  await insertMissing(trx, 'revisions', [
    {
      ...current,
      editor_id: post.author_id,
      created_at: post.created_at,
      body: post.body,
      referents: post.referents,
      poll_id: post.poll_id,
    },
  ]);
  if (heading !== undefined) await trx('revisions').where(current).update({ title: topic.title });
  const latest: RevisionRow = await trx('revisions')
    .where({ post_id: post.id })
    .orderBy('number', 'desc')
    .first('number');
  const revision: RevisionRow = {
    post_id: post.id,
    number: latest.number + 1,
    editor_id: editorId,
    created_at: Date.now(),
    title: heading === undefined ? null : written(heading),
    body: written(body),
    referents,
    poll_id: pollId,
  };
  await trx('revisions').insert(revision);
  await indexMentions(trx, post.id, referents);
  return revision.number;
}

export const revertInput = editInput.pick({ revision: true, reason: true }).extend({ to: id });

/** Saves an earlier text as a new revision, so the history stays whole and the rules apply. */
export async function revertPost(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: z.output<typeof revertInput>,
): Promise<Edited> {
  const { post } = editable(actor, await findPostForUpdate(trx, actor, postId));
  const earlier: RevisionRow = found(
    await trx('revisions').where({ post_id: postId, number: input.to }).first(),
    'revision',
  );
  const title = earlier.title ? original(earlier.title) : undefined;
  const earlierPoll = await pollOf(trx, earlier);
  const poll = earlier.poll_id === post.poll_id ? undefined : earlierPoll ? pollAsInput(earlierPoll) : null;
  const edit = { body: original(earlier.body), title, poll, revision: input.revision, reason: input.reason };
  return editPost(trx, actor, postId, edit, earlier);
}

export interface EditableText {
  title: string | null;
  body: string;
  tags: string;
  poll: PollRow | undefined;
  revision: number;
}

/** The uncensored text to edit: the author's own waiting edit if there is one, or else what readers see. */
export async function editableTextOf(
  db: Db,
  actor: Actor,
  postId: number,
): Promise<PostInTopic & { text: EditableText }> {
  contributor(actor);
  const { post, topic } = editable(actor, await findPost(db, actor, postId, { orOpening: true }));
  const waiting = await waitingEditOf(db, post, signedIn(actor).id);
  const opens = post.id === topic.first_post_id;
  const text = {
    title: opens ? original(waiting?.title ?? topic.title) : null,
    body: original(waiting?.body ?? post.body),
    tags: opens ? (await tagsOf(db, topic.id)).join(', ') : '',
    poll: await pollOf(db, waiting ?? post),
    revision: post.revision,
  };
  return { post, topic, text };
}

function editable(actor: Actor, found: PostInTopic): PostInTopic {
  // Moderators reach a deleted opening post, as that is where a topic's title and tags are edited.
  if (!seesPost(actor, found.topic, found.post) && !can(actor, 'moderate', found.topic.category_id))
    throw missing('post');
  if (mayEdit(actor, found.topic, found.post)) return found;
  const own = found.post.author_id === actor.member?.id;
  throw forbidden(
    own ? (isLocked(found.topic) ? msg('edit.locked') : msg('edit.branchLocked')) : msg('edit.forbidden'),
  );
}
