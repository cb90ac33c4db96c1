// How things get into the review queue.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists, idList, insert } from '../../db/queries.ts';
import type { ActionRow, PostRow, ReviewRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { blankable, prose } from '../fields.ts';
import { change } from '../journal/changes.ts';
import { conflict, forbidden, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { findPostForUpdate } from '../store/lookup.ts';
import { email } from '../store/members.ts';
import { noteFor } from '../store/review-notes.ts';
import type { Screened } from '../store/screening.ts';

async function queue(trx: Trx, review: Partial<ReviewRow>): Promise<number> {
  return insert(trx, 'reviews', { ...review, created_at: Date.now() });
}

/** `revision` is given for an edit. */
export async function queueScreened(
  trx: Trx,
  post: PostRow,
  { hold, flag }: Pick<Screened, 'hold' | 'flag'>,
  revision?: number,
): Promise<void> {
  const about = { post_id: post.id, member_id: post.author_id, revision };
  if (hold) await queue(trx, { ...about, kind: post.held ? 'hold' : 'edit', note: noteFor(hold) });
  if (flag) await queue(trx, { ...about, kind: 'flag', note: noteFor(flag) });
}

export const reportInput = z.object({ reason: prose(msg('noun.reason'), 1000) });

export async function reportPost(
  trx: Trx,
  actor: Actor,
  postId: number,
  { reason }: z.output<typeof reportInput>,
): Promise<number> {
  const member = contributor(actor);
  const { post } = await findPostForUpdate(trx, actor, postId);
  if (post.author_id === member.id) throw forbidden(msg('report.ownPost'));
  const report = { kind: 'report', post_id: post.id, member_id: member.id } as const;
  if (await exists(trx('reviews').where({ ...report, settled_by: null }))) {
    throw conflict(msg('report.twice'));
  }
  return queue(trx, { ...report, note: reason });
}

export const contactInput = z.object({ email: blankable(email), body: prose(msg('noun.message'), 5000) });

/** Open to guests and suspended members, who have no other way to reach the staff. */
export async function contactStaff(trx: Trx, { member }: Actor, input: z.output<typeof contactInput>): Promise<void> {
  const contact = input.email ?? member?.email;
  if (!contact) throw invalid('email', msg('contact.needsEmail'));
  await queue(trx, { kind: 'contact', member_id: member?.id ?? null, contact, note: input.body });
}

/** Removing something answers the reports about it. What is held stays queued, in case it is restored. */
export async function upholdReports(
  trx: Trx,
  site: Site,
  action: ActionRow,
  subject: 'topics' | 'posts',
  ids: number[],
): Promise<void> {
  const reviews: ReviewRow[] = await trx('reviews as q')
    .join('posts as p', 'p.id', 'q.post_id')
    .whereNull('q.settled_by')
    .whereIn('q.kind', ['report', 'flag'])
    .whereRaw(`p.${subject === 'topics' ? 'topic_id' : 'id'} + 0 in (${idList(ids)})`)
    .select('q.*');
  await closeReviews(trx, site, action, reviews);
}

export async function closeReviews(trx: Trx, site: Site, action: ActionRow, reviews: ReviewRow[]): Promise<void> {
  if (reviews.length === 0) return;
  await change(trx, action, [
    { subject: 'reviews', ids: reviews.map((review) => review.id), values: { settled_by: action.id } },
  ]);
  await recordEvent(trx, site, 'reviews.settled', { action, reviews });
}
