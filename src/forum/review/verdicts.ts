import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow, ReviewRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { blankable, id, many, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { deletePosts } from '../moderation/bulk.ts';
import { closeReviews } from '../moderation/settling-reviews.ts';
import { conflict, forbidden, invalid, type Refusal } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { filterInput } from '../store/selection.ts';
import type { RowUpdate } from '../store/updates.ts';
import { recordPublishedLate } from '../writing/publishing.ts';
import { openContactMessages, openReviews } from './queue.ts';

export const verdictInput = z.object({
  verdict: z.enum(['approve', 'delete', 'dismiss']),
  ids: many(id, 100).meta({ description: 'The ids of the posts.' }),
  shownAt: blankable(whole(0, 8e15)).meta({
    description: 'When the queue was read. Text held after that is not approved.',
  }),
  reason,
});

type Open = ReviewRow & { post_id: number; author_id: number; topic_id: number; category_id: number };

const settledAlready = (): Refusal => conflict(msg('queue.settledAlready'));

export async function settle(
  trx: Trx,
  actor: Actor,
  { verdict, ids, shownAt, reason }: z.output<typeof verdictInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  if (ids.length === 0) throw invalid('ids', msg('queue.noneTicked'));
  // The second of two moderators waits here, and then finds the item gone.
  await lockSite(trx);
  const open: Open[] = await openReviews(trx, actor)
    .whereIn('q.post_id', ids)
    .forUpdate()
    .select('q.*', 'p.author_id', 'p.topic_id', 't.category_id');
  if (open.length === 0) throw settledAlready();
  if (verdict === 'delete')
    return deletePosts(trx, actor, { filter: filterInput.parse({ ids: postsOf(open) }), reason });

  if (verdict === 'approve' && open.some((review) => isHeld(review) && review.created_at > (shownAt ?? Infinity))) {
    throw conflict(msg('queue.changedSince'));
  }
  const reviews = verdict === 'approve' ? open : open.filter((review) => review.kind !== 'hold');
  const [first] = reviews;
  if (!first) throw conflict(msg('queue.cannotDismissHeld'));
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

const isHeld = (review: ReviewRow): boolean => review.kind === 'hold' || review.kind === 'edit';
const postsOf = (reviews: Open[]): number[] => distinct(reviews.map((review) => review.post_id));

async function publish(trx: Trx, { site }: Actor, action: ActionRow, reviews: Open[]): Promise<void> {
  const released = postsOf(reviews.filter((review) => review.kind === 'hold'));
  const edits = reviews
    .filter((review) => review.kind === 'edit')
    .map((review): RowUpdate => ({ subject: 'posts', ids: [review.post_id], values: { revision: review.revision } }));
  await change(trx, action, [{ subject: 'posts', ids: released, values: { held: 0 } }, ...edits]);
  await recordEvent(trx, site, 'action.approved', { action });
  for (const postId of released) await recordPublishedLate(trx, site, postId);
}

export const contactMessagesInput = z.object({ ids: many(id) });

export async function closeContactMessages(
  trx: Trx,
  actor: Actor,
  { ids }: z.output<typeof contactMessagesInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  const messages = openContactMessages(trx, actor);
  if (!messages) throw forbidden();
  await lockSite(trx);
  const open: ReviewRow[] = await messages.whereIn('q.id', ids);
  if (open.length === 0) throw settledAlready();
  const action = await logAction(trx, actor, 'review.dismiss', { total: open.length });
  await closeReviews(trx, actor.site, action, open);
  return action;
}
