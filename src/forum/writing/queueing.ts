// How things get into the review queue.

import type { Trx } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { insert } from '../../db/queries.ts';
import type { PostRow, ReviewRow } from '../../db/rows.ts';
import type { Site } from '../site/site.ts';
import { storeFingerprint } from '../store/repeats.ts';
import { encodeCause } from '../store/review-notes.ts';
import { hitsIn } from '../store/rule-hits.ts';
import type { Screened } from '../store/screening.ts';
import { causeOf } from '../store/screening.ts';
import { spellings } from '../store/tagging.ts';

export async function addReview(trx: Trx, review: Partial<ReviewRow>): Promise<number> {
  return insert(trx, 'reviews', { ...review, created_at: Date.now() });
}

/** Queues a post for whatever screening found. `revision` is given for an edit. */
export async function actOnCauses(
  trx: Trx,
  post: PostRow,
  { hold, flag, likeness }: Screened,
  revision = post.revision,
): Promise<void> {
  const about = { post_id: post.id, member_id: post.author_id, revision };
  if (hold) await addReview(trx, { ...about, kind: post.held ? 'hold' : 'edit', note: encodeCause(hold) });
  if (flag) await addReview(trx, { ...about, kind: 'flag', note: encodeCause(flag) });
  if (!likeness) return;
  await storeFingerprint(trx, post.id, likeness.fingerprint);
  await flagAsRepeated(trx, likeness.repeats);
}

/** A tag that a rule would hold is refused instead, so only flags are left to act on. */
export async function flagTags(trx: Trx, site: Site, opening: PostRow, tags: string[]): Promise<void> {
  const flag = causeOf('flag', hitsIn(site.filter, tags.map(spellings).join(', ')));
  if (!flag) return;
  const about = { post_id: opening.id, member_id: opening.author_id, revision: opening.revision };
  await addReview(trx, { ...about, kind: 'flag', tags: tags.join(' '), note: encodeCause(flag) });
}

/** The first posts of a wave were published before it showed as one. Each is flagged once. */
async function flagAsRepeated(trx: Trx, postIds: number[]): Promise<void> {
  if (postIds.length === 0) return;
  const note = encodeCause({ why: 'repeated' });
  const unseen: PostRow[] = await postsWithTopics(trx)
    .whereIn('p.id', postIds)
    .where({ 'p.standing': 'live', 't.standing': 'live' })
    .whereNotExists(trx('reviews').whereRaw('post_id = p.id').whereIn('kind', ['hold', 'flag']))
    .select('p.id', 'p.author_id', 'p.revision');
  for (const { id, author_id, revision } of unseen) {
    await addReview(trx, { kind: 'flag', post_id: id, member_id: author_id, revision, note });
  }
}
