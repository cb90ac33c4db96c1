// Sets columns, then brings everything derived from them into line. Doing and undoing both end here.

import type { Query, Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { RevisionRow, Written } from '../../db/rows.ts';
import { touchSite } from '../site/site.ts';
import { reindexPosts } from './indexing.ts';
import type { JournaledTable } from './tables.ts';
import { undoOf } from './tables.ts';
import { deriveTopicStandings, recountPosts, sharesForUpdate, shiftCategories } from './tallies.ts';
import { moveBranch } from './tree.ts';

export type Columns = Record<string, string | number | Written | null>;

export interface RowUpdate {
  subject: JournaledTable;
  ids: number[];
  values: Columns;
}

/** The columns of a post that its topic's counters depend on. */
const COUNTED = ['removal_id', 'held', 'parent_id', 'branch_locked'];

/** Returns the categories of the topics that it touched, before and after. */
export async function applyUpdates(trx: Trx, updates: RowUpdate[]): Promise<number[]> {
  const sets = (subject: RowUpdate['subject'], ...fields: string[]): number[] =>
    updates
      .filter((update) => update.subject === subject && fields.some((field) => field in update.values))
      .flatMap((update) => update.ids);
  const topicIds = await topicsTouched(trx, updates);
  const before = await sharesForUpdate(trx, topicIds);

  for (const { subject, ids, values } of updates) {
    for (const chunk of chunks(ids, 1000)) await trx(subject).whereIn('id', chunk).update(values);
  }

  for (const id of sets('posts', 'parent_id')) await moveBranch(trx, id, topicIds);
  for (const id of sets('posts', 'revision')) await showRevision(trx, id);
  // A post that opens a topic is indexed with the title, and a split or a merge changes whether it does.
  await reindexPosts(trx, sets('posts', 'parent_id', 'revision'));
  if (sets('posts', ...COUNTED).length > 0) await recountPosts(trx, topicIds);
  await deriveTopicStandings(trx, topicIds);

  const after = await sharesForUpdate(trx, topicIds);
  await shiftCategories(trx, before, after);
  if (sets('topics', 'category_id', 'removal_id', 'merged_into').length + sets('posts', 'removal_id').length > 0) {
    await reopenHeadings(trx, distinct(after.map((share) => share.category_id)));
  }
  if (updates.some((update) => undoOf(update.subject).siteWide)) await touchSite(trx);
  return distinct([...before, ...after].map((share) => share.category_id));
}

/** An undo or a restoration can bring topics back to a category that has since been made a heading. It then is none. */
async function reopenHeadings(trx: Trx, categoryIds: number[]): Promise<void> {
  const filled = trx('topics')
    .whereRaw('category_id = categories.id')
    .whereIn('standing', ['live', 'waiting', 'scheduled']);
  const headings: number[] = await trx('categories')
    .whereIn('id', categoryIds)
    .where({ heading: 1 })
    .whereExists(filled)
    .pluck('id');
  if (headings.length === 0) return;
  await trx('categories').whereIn('id', headings).update({ heading: 0 });
  await touchSite(trx);
}

async function topicsTouched(trx: Trx, updates: RowUpdate[]): Promise<number[]> {
  const touched: number[][] = [];
  for (const { subject, ids } of updates) {
    const { topic } = undoOf(subject);
    if (!topic) continue;
    for (const chunk of chunks(ids, 1000)) {
      touched.push(topic === 'id' ? chunk : await topicsOf(trx(subject).whereIn('id', chunk), topic));
    }
  }
  return distinct(touched.flat()).sort((a, b) => a - b);
}

async function topicsOf(rows: Query, sql: string): Promise<number[]> {
  const found: { topic: number }[] = await rows.select(rows.client.raw(`${sql} as topic`));
  return found.map(({ topic }) => topic);
}

/** A post keeps a copy of the revision that it shows, so that reading a topic needs no history. */
async function showRevision(trx: Trx, postId: number): Promise<void> {
  const revision: (RevisionRow & { topic_id: number }) | undefined = await trx('revisions as r')
    .join('posts as p', { 'p.id': 'r.post_id', 'p.revision': 'r.number' })
    .where('p.id', postId)
    .first('r.*', 'p.topic_id');
  if (!revision) return;
  const { body, referents, poll_id, title, editor_id, created_at } = revision;
  const mark = revision.number > 1 ? { editor_id, edited_at: created_at } : { editor_id: null, edited_at: null };
  await trx('posts')
    .where({ id: postId })
    .update({ body, referents, poll_id, ...mark });
  if (title) await trx('topics').where({ id: revision.topic_id, first_post_id: postId }).update({ title });
}
