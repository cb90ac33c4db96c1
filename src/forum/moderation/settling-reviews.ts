import type { Db, Trx } from '../../db/connection.ts';
import { idList } from '../../db/queries.ts';
import type { ActionRow, ReviewRow } from '../../db/rows.ts';
import { change } from '../journal/changes.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import type { Subject } from '../store/selection.ts';
import { ALIAS } from '../store/selection.ts';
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

/** The reports that closed only because these went to the trash, and so open again when they come back. */
export function reportsClosedWith(db: Db, subject: Subject, ids: number[]): Promise<number[]> {
  return db('reviews as q')
    .join('posts as p', 'p.id', 'q.post_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .whereIn(`${ALIAS[subject]}.id`, ids)
    .whereRaw(`q.settled_by = ${ALIAS[subject]}.removal_id`)
    .pluck('q.id');
}
