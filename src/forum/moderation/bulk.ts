// Acting on topics or posts by filter. One topic is simply a filter with one id.

import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { seesTopic } from '../access/visibility.ts';
import { blankable, id, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { refuseIfChangedSince } from '../journal/staleness.ts';
import { findDestination } from '../reading/categories.ts';
import { invalid, missing } from '../refusal.ts';
import { lockSite } from '../site/site.ts';
import { loadPost, type PostInTopic } from '../store/lookup.ts';
import {
  ALIAS,
  type Cutoff,
  cutoffOf,
  type Filter,
  isNarrowed,
  type Selection,
  type Subject,
  selected,
  selectionOf,
} from '../store/selection.ts';
import { branchOf } from '../store/tree.ts';
import type { Columns } from '../store/updates.ts';
import { HOUR } from '../time.ts';
import { launch } from './progress.ts';

const TOPIC_VERBS = ['delete', 'move', 'lock', 'unlock', 'pin', 'unpin'] as const;

export const topicChangeInput = z.object({
  verb: z.enum(TOPIC_VERBS),
  moveTo: blankable(id),
  hours: blankable(whole(1, 24 * 365)).meta({ description: 'For a lock: after this long it ends by itself.' }),
  reason,
});

type TopicChange = z.output<typeof topicChangeInput> & Cutoff & { filter: Filter };

export async function changeTopics(
  trx: Trx,
  actor: Actor,
  { verb, moveTo, hours, reason, ...request }: TopicChange,
): Promise<ActionRow> {
  const selection = await boundedSelection(trx, actor, 'topics', request);
  if (verb === 'move' && moveTo === undefined) throw invalid('moveTo', msg('topics.needsDestination'));
  const destination = verb === 'move' && moveTo ? findDestination(actor, 'moveTo', moveTo) : undefined;
  const only: TopicRow | undefined =
    selection.ids?.length === 1 ? await selected(trx, 'topics', selection).first('t.*') : undefined;
  const action = await logAction(trx, actor, `topics.${verb}`, {
    reason,
    topic: only,
    memberId: only?.author_id,
    details: { to: destination?.name, hours: verb === 'lock' ? hours : undefined },
  });
  const valuesFor: Record<typeof verb, Columns> = {
    delete: { removal_id: action.id },
    move: { category_id: destination?.id ?? null },
    lock: { locked: 1, locked_until: hours ? action.created_at + hours * HOUR : null },
    unlock: { locked: 0, locked_until: null },
    pin: { pinned: 1 },
    unpin: { pinned: 0 },
  };
  const values = valuesFor[verb];
  await refuseIfChangedSince(
    trx,
    selected(trx, 'topics', selection).select('t.id'),
    Object.keys(values),
    request.shownAt,
  );
  return launch(trx, actor.site, action, [{ subject: 'topics', selection, values }]);
}

export async function deletePosts(
  trx: Trx,
  actor: Actor,
  request: Cutoff & { filter: Filter; reason: string },
): Promise<ActionRow> {
  const selection = await boundedSelection(trx, actor, 'posts', request);
  const [onlyId, another] = selection.ids ?? [];
  const only = onlyId && !another ? await loadPost(trx, onlyId) : {};
  const action = await logAction(trx, actor, 'posts.delete', { reason: request.reason, ...only });
  return launch(trx, actor.site, action, [{ subject: 'posts', selection, values: { removal_id: action.id } }]);
}

export async function deleteBranch(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: Cutoff & { reason: string },
): Promise<ActionRow> {
  const { ids } = await branchUnder(trx, actor, postId);
  return deletePosts(trx, actor, { ...input, filter: { ids, all: false } });
}

/** The ids of a post that the actor moderates and of all the replies beneath it. */
export async function branchUnder(db: Db, actor: Actor, postId: number): Promise<PostInTopic & { ids: number[] }> {
  authorize(actor, 'moderate');
  const { post, topic } = await loadPost(db, postId);
  if (!seesTopic(actor, topic) || post.standing === 'gone') throw missing('post');
  authorize(actor, 'moderate', topic.category_id);
  const posts: Pick<PostRow, 'id' | 'parent_id'>[] = await db('posts')
    .where({ topic_id: topic.id })
    .select('id', 'parent_id');
  return { post, topic, ids: branchOf(post, posts).map((each) => each.id) };
}

async function boundedSelection(
  trx: Trx,
  actor: Actor,
  subject: Subject,
  { filter, lastId, shownAt }: Cutoff & { filter: Filter },
): Promise<Selection> {
  const selection = await deliberateSelection(trx, actor, filter);
  await lockSite(trx);
  const now = await cutoffOf(trx, subject);
  const bounded = { ...selection, lastId: lastId ?? now.lastId, shownAt };
  if (selection.ids && (await count(selected(trx, subject, bounded))) === 0)
    throw missing(subject === 'topics' ? 'topic' : 'post');
  return bounded;
}

/** An empty filter is more often a slip than a wish to act on everything. */
async function deliberateSelection(db: Db, actor: Actor, filter: Filter): Promise<Selection> {
  const selection = await selectionOf(db, actor, filter);
  if (!isNarrowed(filter) && !filter.all) throw invalid('filter', msg('filter.nothingSelected'));
  return selection;
}

export interface Forecast extends Required<Cutoff> {
  count: number;
  /** The posts within the selected topics. */
  posts: number;
  authorIds: number[];
  authors: number;
  /** How many of the selected posts open a topic that would stay listed, because it has other posts. */
  openings: number;
  categoryIds: number[];
  sampleIds: number[];
}

/** What a bulk action would touch, for its confirmation page. */
export async function forecastSelection(
  db: Db,
  actor: Actor,
  subject: Subject,
  filter: Filter,
  shown: Cutoff = {},
): Promise<Forecast> {
  const now = await cutoffOf(db, subject);
  const cutoff = { lastId: shown.lastId ?? now.lastId, shownAt: shown.shownAt ?? now.shownAt };
  const rows = selected(db, subject, { ...(await deliberateSelection(db, actor, filter)), ...cutoff });
  const as = ALIAS[subject];
  const { categories, ...totals } = await rows.clone().first(
    db.raw(`count(*) as count, coalesce(sum(t.post_count), 0) as posts, count(distinct ${as}.author_id) as authors,
      count(case when ${as}.id = t.first_post_id and t.post_count > 1 then 1 end) as openings,
      group_concat(distinct t.category_id) as categories`),
  );
  const sampleIds: number[] = await rows.clone().orderBy(`${as}.id`, 'desc').limit(5).pluck(`${as}.id`);
  const authorIds: number[] = totals.authors > 1000 ? [] : await rows.distinct().pluck(`${as}.author_id`);
  return { ...cutoff, ...totals, authorIds, sampleIds, categoryIds: categories?.split(',').map(Number) ?? [] };
}
