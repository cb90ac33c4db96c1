import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { distinct, exists } from '../../db/queries.ts';
import type { ActionRow, MemberRow, PostRow, ReviewRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { moderatedIds } from '../access/visibility.ts';
import { blankable, id, many, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { changedSince, LAST_WRITTEN } from '../journal/staleness.ts';
import { launch } from '../moderation/progress.ts';
import { authorizeSanction, suspend, suspensionInput, warnMember } from '../moderation/sanctions.ts';
import { closeReviews } from '../moderation/settling-reviews.ts';
import { conflict, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { loadPost } from '../store/lookup.ts';
import { isHidingByReports } from '../store/review-notes.ts';
import type { RowUpdate } from '../store/updates.ts';
import { DAY, FOREVER } from '../time.ts';
import { recordPublishedLate } from '../writing/publishing.ts';
import { openReviews } from './queue.ts';

export const verdictInput = z.object({
  verdict: z.enum(['approve', 'delete', 'delete-post', 'dismiss']).meta({
    description: 'For an opening post, `delete` takes its topic too, and `delete-post` does not.',
  }),
  ids: many(id, 100).meta({ description: 'The ids of the posts.' }),
  shownAt: blankable(whole(0, 8e15)).meta({
    description:
      'When the queue was read. What was written after that refuses the verdict, and later reports stay open.',
  }),
  reason,
  sanction: blankable(z.enum(['warning', 'suspension'])).meta({
    description: 'For the author of a single post. Needs a reason.',
  }),
  days: suspensionInput.shape.days,
});

type Verdict = z.output<typeof verdictInput>;

type Open = ReviewRow &
  Pick<PostRow, 'author_id' | 'topic_id'> &
  Pick<TopicRow, 'category_id'> & { post_id: number; written_at: number };

/** Returns the verdict's action, and that of the sanction if there was one. Each is undone by itself. */
export async function settle(
  trx: Trx,
  actor: Actor,
  input: Verdict,
): Promise<{ action: ActionRow; sanction: ActionRow | null }> {
  authorize(actor, 'moderate');
  if (input.ids.length === 0) throw invalid('ids', msg('queue.noneTicked'));
  // The second of two moderators waits here, and then finds the item gone.
  await lockSite(trx);
  const open: Open[] = await openReviews(trx, actor)
    .whereIn('q.post_id', input.ids)
    .orderBy('q.id')
    .forUpdate()
    .select('q.*', 'p.author_id', 'p.topic_id', 't.category_id', trx.raw(`${LAST_WRITTEN} as written_at`));
  if (open.length === 0) throw conflict(msg('queue.settledAlready'));
  const deletes = input.verdict === 'delete' || input.verdict === 'delete-post';
  const action = await (deletes ? remove(trx, actor, postsOf(open), input) : leaveUp(trx, actor, open, input));
  return { action, sanction: await sanctionAuthor(trx, actor, open, input) };
}

async function remove(
  trx: Trx,
  actor: Actor,
  postIds: number[],
  { verdict, reason, shownAt }: Verdict,
): Promise<ActionRow> {
  const posts: PostRow[] = await trx('posts').whereIn('id', postIds);
  const topicIds = verdict === 'delete' ? await topicsOpenedBy(trx, postIds) : [];
  if (shownAt && (await exists(trx('posts').whereIn('topic_id', topicIds).where('created_at', '>', shownAt)))) {
    throw conflict(msg('queue.repliedSince'));
  }
  const ids = posts.filter((post) => post.depth > 0 || !topicIds.includes(post.topic_id)).map((post) => post.id);
  const only = postIds.length === 1 ? await loadPost(trx, postIds[0] ?? 0) : {};
  const action = await logAction(trx, actor, ids.length > 0 ? 'posts.delete' : 'topics.delete', { reason, ...only });
  // What its author deleted passes into the moderator's hands, so that the author cannot bring it back.
  const scope = { categoryIds: moderatedIds(actor), evenWithdrawn: true } as const;
  const values = { removal_id: action.id };
  return launch(trx, actor.site, action, [
    { subject: 'posts', selection: { ...scope, ids }, values },
    { subject: 'topics', selection: { ...scope, ids: topicIds }, values },
  ]);
}

/**
 * Without its opening post a topic would stay listed, under the title that the same author wrote. One whose replies are
 * all deleted counts too, since any of them may come back.
 */
function topicsOpenedBy(trx: Trx, postIds: number[]): Promise<number[]> {
  return postsWithTopics(trx).whereIn('p.id', postIds).where('p.depth', 0).where('t.last_number', '>', 1).pluck('t.id');
}

async function leaveUp(
  trx: Trx,
  actor: Actor,
  open: Open[],
  { shownAt, reason, ...asked }: Verdict,
): Promise<ActionRow> {
  // Dismissing the reports that hid a post lets it show again, which is what approving does.
  const verdict = asked.verdict === 'approve' || isOnlyHidden(open) ? 'approve' : 'dismiss';
  const settling = verdict === 'approve' ? open : dismissible(open);
  if (settling.length === 0) throw conflict(msg('queue.cannotDismissHeld'));

  const reviews = settling.filter((review) => review.created_at <= (shownAt ?? Infinity));
  const [first] = reviews;
  const skipsHeld = verdict === 'approve' && settling.some((review) => isHeld(review) && !reviews.includes(review));
  if (!first || skipsHeld || (await differsFromShown(trx, reviews, shownAt))) throw conflict(msg('queue.changedSince'));

  const total = postsOf(reviews).length;
  const action = await logAction(trx, actor, `review.${verdict}`, {
    reason,
    total,
    categoryIds: reviews.map((review) => review.category_id),
    ...(total === 1 && {
      topic: { id: first.topic_id, category_id: first.category_id },
      post: { id: first.post_id, author_id: first.author_id },
    }),
  });
  await closeReviews(trx, actor.site, action, reviews);
  if (verdict === 'approve') await publish(trx, actor, action, reviews);
  else await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  return action;
}

/** Reports have hidden each of the posts, and no text of theirs waits for approval besides. */
function isOnlyHidden(open: Open[]): boolean {
  const held = open.filter(isHeld);
  return held.every(isHidingByReports) && postsOf(held).length === postsOf(open).length;
}

/** A held post needs approving or deleting, and keeps the reports that hid it until then. */
function dismissible(open: Open[]): Open[] {
  const hidden = postsOf(open.filter(isHidingByReports));
  return open.filter(({ kind, post_id }) => kind === 'edit' || (kind !== 'hold' && !hidden.includes(post_id)));
}

/** An undo can bring back an earlier text, or an edit that was rejected, each with its old date. */
async function differsFromShown(trx: Trx, reviews: Open[], shownAt: number | undefined): Promise<boolean> {
  const reviewIds = reviews.map((review) => review.id);
  return (
    reviews.some((review) => review.written_at > (shownAt ?? Infinity)) ||
    (await changedSince(trx, 'posts', postsOf(reviews), ['revision'], shownAt)) ||
    (await changedSince(trx, 'reviews', reviewIds, ['settled_by'], shownAt))
  );
}

async function sanctionAuthor(
  trx: Trx,
  actor: Actor,
  [first]: Open[],
  { sanction, days, reason, ids }: Verdict,
): Promise<ActionRow | null> {
  if (!sanction || !first) return null;
  if (ids.length > 1) throw invalid('sanction', msg('queue.sanctionOnePost'));
  if (!reason) throw invalid('reason', msg('queue.sanctionNeedsReason'));
  authorizeSanction(actor, first.author_id);
  // An erased account can be suspended too, or erasing one ahead of the verdict would escape it.
  const { state, suspended_until }: MemberRow = await trx('members').where({ id: first.author_id }).first();
  if (sanction === 'warning' && state === 'erased') throw invalid('sanction', msg('queue.cannotWarnErased'));
  if (sanction === 'warning') return warnMember(trx, actor, first.author_id, { reason });
  if ((suspended_until ?? 0) >= (days ? Date.now() + days * DAY : FOREVER)) {
    throw conflict(msg('queue.suspendedLonger'));
  }
  return suspend(trx, actor, first.author_id, { days, reason });
}

const isHeld = (review: ReviewRow): boolean => review.kind === 'hold' || review.kind === 'edit';
const postsOf = (reviews: Open[]): number[] => distinct(reviews.map((review) => review.post_id));

async function publish(trx: Trx, { site }: Actor, action: ActionRow, reviews: Open[]): Promise<void> {
  const released = postsOf(reviews.filter((review) => review.kind === 'hold'));
  const latest = new Map(reviews.filter((review) => review.kind === 'edit').map((review) => [review.post_id, review]));
  const edits = [...latest.values()].map(
    (review): RowUpdate => ({ subject: 'posts', ids: [review.post_id], values: { revision: review.revision } }),
  );
  await change(trx, action, [{ subject: 'posts', ids: released, values: { held: 0 } }, ...edits]);
  await recordEvent(trx, site, 'action.approved', { action });
  for (const postId of released) await recordPublishedLate(trx, site, postId);
}
