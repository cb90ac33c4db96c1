// The one place where content is really deleted. Foreign keys delete the rows that belong to it.

import type { Db, Query, Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import type { Phase } from '../journal/actions.ts';
import { touchSite } from '../site/site.ts';
import { unindexPosts } from '../store/indexing.ts';
import { withdrawn } from '../store/selection.ts';
import type { JournaledTable } from '../store/tables.ts';
import { LIFECYCLES } from '../store/tables.ts';
import { recount } from '../store/tallies.ts';
import { withAncestors } from '../store/tree.ts';

export type Purge = Extract<Phase, { subject: 'trash' }>;

const POSTS_PER_BATCH = 500;

/** Rows, as `x`, that were deleted before the purge was ordered. */
export function trashed(db: Db, { of, ids, authorId, before, exceptAppealed }: Purge): Query {
  const rows = db(`${of} as x`).whereRaw('(select created_at from actions where id = x.removal_id) <= ?', [before]);
  rows.whereNotNull('x.removal_id');
  if (ids) rows.whereIn('x.id', ids);
  if (authorId) rows.where('x.author_id', authorId);
  if (exceptAppealed && of !== 'categories') {
    rows.whereNotExists(
      db('appeals').where({ state: 'open' }).whereRaw('action_id = x.removal_id and member_id = x.author_id'),
    );
  }
  if (exceptAppealed && of === 'topics') {
    const appealed = db('appeals as e')
      .where({ 'e.state': 'open', 'e.bystander': 1 })
      .whereRaw('e.action_id = x.removal_id');
    rows.whereNotExists(appealed.whereExists(db('posts').whereRaw('topic_id = x.id and author_id = e.member_id')));
  }
  if (of === 'posts') rows.where('x.purged', 0);
  // A reported post that its author deleted is still in the queue. Only erasing that author's posts takes it along.
  if (of === 'posts' && !authorId) {
    const reports = db('reviews').whereRaw('post_id = x.id and settled_by is null').whereIn('kind', ['report', 'flag']);
    rows.whereNotExists(reports.whereRaw(withdrawn('x')));
  }
  if (of === 'categories') {
    rows.whereNotExists(db('topics').whereRaw("category_id = x.id and (removal_id is not null or standing <> 'gone')"));
    // A deleted child still takes its readers from it. So it goes only after its children.
    rows.whereNotExists(db('categories').whereRaw('parent_id = x.id'));
  }
  return rows;
}

export async function purgeBatch(
  trx: Trx,
  purge: ActionRow,
  phase: Purge,
): Promise<{ completed: number; finished: boolean; after?: number }> {
  const limit = phase.of === 'topics' ? 100 : 50;
  const ids: number[] = await trashed(trx, phase)
    .where('x.id', '>', phase.after ?? 0)
    .orderBy('x.id')
    .limit(limit)
    .pluck('x.id');
  const done = ids.length > 0 ? await PURGE[phase.of](trx, purge, ids) : [];
  // Purging categories can free their parents, whatever their ids, so the search starts again.
  if (phase.of === 'categories') return { completed: done.length, finished: done.length === 0 };
  return {
    completed: done.length,
    finished: ids.length < limit && done.length === ids.length,
    after: done.at(-1) ?? phase.after,
  };
}

/** Each purges as many of the ids, in order, as fit in one short transaction, and returns those. */
const PURGE = { topics: purgeTopics, posts: purgePosts, categories: purgeCategories };

async function purgeTopics(trx: Trx, purge: ActionRow, ids: number[]): Promise<number[]> {
  const posts: Pick<PostRow, 'id' | 'topic_id'>[] = await trx('posts')
    .whereIn('topic_id', ids)
    .orderBy('topic_id')
    .limit(POSTS_PER_BATCH + 1)
    .select('id', 'topic_id');
  const cutShort = posts[POSTS_PER_BATCH]?.topic_id ?? Infinity;
  const whole = ids.filter((id) => id < cutShort);
  if (whole.length > 0) {
    await dropTopics(trx, purge, whole);
    return whole;
  }
  // Too big for one short transaction: prune it from the leaves. From here on it cannot be restored.
  await endChanges(trx, purge, 'topics', [cutShort]);
  const leaves: number[] = await trx('posts')
    .where({ topic_id: cutShort })
    .orderBy('path', 'desc')
    .limit(POSTS_PER_BATCH)
    .pluck('id');
  await forgetPosts(trx, purge, leaves);
  await trx('posts').whereIn('id', leaves).delete();
  await trx('topics').where({ id: cutShort }).update({ last_post_id: null });
  return [];
}

async function dropTopics(trx: Trx, purge: ActionRow, ids: number[]): Promise<void> {
  if (ids.length === 0) return;
  await endChanges(trx, purge, 'topics', ids);
  await forgetPosts(trx, purge, await trx('posts').whereIn('topic_id', ids).pluck('id'));
  await trx('topics').whereIn('id', ids).delete();
  await dropTopics(trx, purge, await trx('topics').whereIn('merged_into', ids).pluck('id'));
}

/** A post with replies beneath it is emptied instead, so that its replies keep their parent. */
async function purgePosts(trx: Trx, purge: ActionRow, ids: number[]): Promise<number[]> {
  const topicIds = distinct<number>(await trx('posts').whereIn('id', ids).pluck('topic_id'));
  const topics: TopicRow[] = await trx('topics').whereIn('id', topicIds).forUpdate();
  await forgetPosts(trx, purge, ids);
  await trx('posts').whereIn('id', ids).update({ purged: 1, body: '', referents: null, poll_id: null, like_count: 0 });
  for (const [table, lifecycle] of LIFECYCLES) {
    if (lifecycle.purge === 'cascade, also when emptied') await trx(table).whereIn('post_id', ids).delete();
  }

  const posts: PostRow[] = await trx('posts').whereIn('topic_id', topicIds).select('id', 'parent_id', 'purged');
  const needed = withAncestors(posts, (post) => !post.purged);
  await dropTopics(
    trx,
    purge,
    topics.filter((topic) => !needed.has(topic.first_post_id)).map((topic) => topic.id),
  );
  for (const chunk of chunks(posts.filter((post) => !needed.has(post.id)).map((post) => post.id))) {
    await forgetPosts(trx, purge, chunk);
    await trx('posts').whereIn('id', chunk).delete();
  }
  await recount(trx, topicIds);
  return ids;
}

async function purgeCategories(trx: Trx, purge: ActionRow, ids: number[]): Promise<number[]> {
  await dropTopics(trx, purge, await trx('topics').whereIn('category_id', ids).pluck('id'));
  await endChanges(trx, purge, 'categories', ids);
  await endChangesBackTo(trx, purge, 'category_id', ids);
  await trx('categories').whereIn('id', ids).delete();
  await touchSite(trx);
  return ids;
}

async function forgetPosts(trx: Trx, purge: ActionRow, ids: number[]): Promise<void> {
  for (const chunk of chunks(ids, 1000)) {
    await unindexPosts(trx, chunk);
    await endChanges(trx, purge, 'posts', chunk);
    await endChangesBackTo(trx, purge, 'parent_id', chunk);
  }
}

/** An undo that meets these changes will name the purge as what stands in its way. */
async function endChanges(trx: Trx, purge: ActionRow, subject: JournaledTable, ids: number[]): Promise<void> {
  await trx('changes').where({ subject, ended_by: null }).whereIn('subject_id', ids).update({ ended_by: purge.id });
}

/** The same, for changes whose undo would point a row back at one that is gone. */
async function endChangesBackTo(
  trx: Trx,
  purge: ActionRow,
  field: 'parent_id' | 'category_id',
  ids: number[],
): Promise<void> {
  const kinds = field === 'parent_id' ? ['topic.split'] : ['topics.move', 'category.delete'];
  const actionIds: number[] = await trx('actions').whereIn('kind', kinds).whereNot({ state: 'undone' }).pluck('id');
  for (const chunk of chunks(actionIds, 1000)) {
    await trx('changes')
      .whereIn('action_id', chunk)
      .where({ field, ended_by: null })
      .whereIn('old_value', ids.map(String))
      .update({ ended_by: purge.id });
  }
}
