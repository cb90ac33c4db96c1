// How things get into the review queue.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists, insert } from '../../db/queries.ts';
import type { PostRow, ReviewRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { prose } from '../fields.ts';
import { conflict, forbidden } from '../refusal.ts';
import { findPostForUpdate } from '../store/lookup.ts';
import { encodeCause } from '../store/review-notes.ts';
import type { Screened } from '../store/screening.ts';

export async function addReview(trx: Trx, review: Partial<ReviewRow>): Promise<number> {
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
  if (hold) await addReview(trx, { ...about, kind: post.held ? 'hold' : 'edit', note: encodeCause(hold) });
  if (flag) await addReview(trx, { ...about, kind: 'flag', note: encodeCause(flag) });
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
  return addReview(trx, { ...report, note: reason });
}
