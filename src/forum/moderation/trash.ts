import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { count, exists } from '../../db/queries.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import { visibleText } from '../../text/markup/inspect.ts';
import { msg } from '../../text/messages/message.ts';
import type { Segment } from '../../text/search/highlight.ts';
import { highlightedExcerpt } from '../../text/search/highlight.ts';
import { type Actor, operator } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { inCategories, moderatedIds } from '../access/visibility.ts';
import { blankable, checkbox, id, many, pageNumber, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { obstacleRefusal } from '../journal/obstacles.ts';
import { type Page, paginateIds } from '../paging.ts';
import { type CategoryLabel, categoryLabel } from '../reading/categories.ts';
import { invalid, missing } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { lockSite, type Site } from '../site/site.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { ALIAS, filterInput, type Subject, selectionOf, within } from '../store/selection.ts';
import { isCommon, whereEachMatches, whereTextMatches } from '../store/text-matching.ts';
import { DAY } from '../time.ts';
import { launch } from './progress.ts';
import { type Purge, trashed } from './purging.ts';
import { reportsClosedWith } from './settling-reviews.ts';

export const KEPT_DAYS = 30;

export const subject = z.enum(['topics', 'posts']).default('topics');

export interface Trashed {
  id: number;
  title: string;
  excerpt: Segment[];
  category: CategoryLabel;
  author: Byline;
  actionId: number;
  reason: string;
  deletedAt: number;
}

function inTrash(db: Db, actor: Actor, of: Subject): Query {
  const rows =
    of === 'topics'
      ? db('topics as t')
      : db('posts as p').join('topics as t', 't.id', 'p.topic_id').where('p.purged', 0);
  return inCategories(rows, moderatedIds(actor)).where(`${ALIAS[of]}.removal_id`, '>', 0);
}

export const trashListing = filterInput.omit({ ids: true, all: true }).extend({ of: subject, page: pageNumber });

/** The filter's dates are those of the deletion. */
export async function listTrash(
  db: Db,
  actor: Actor,
  { of, page, ...filter }: z.output<typeof trashListing>,
): Promise<Page<Trashed>> {
  const { categoryIds, authorIds, text, ...period } = await selectionOf(db, actor, { ...filter, ids: [], all: true });
  const as = ALIAS[of];
  const textOf = of === 'topics' ? 't.first_post_id' : 'p.id';
  type Row = BylineColumns &
    Pick<TopicRow, 'id' | 'title' | 'category_id'> &
    PostRow & { reason: string; deleted_at: number };
  const load = async (ids: number[]): Promise<Trashed[]> => {
    const rows: Row[] = await withByline(inTrash(db, actor, of), `${as}.author_id`)
      .join('actions as a', 'a.id', `${as}.removal_id`)
      .join('posts as o', 'o.id', textOf)
      .whereIn(`${as}.id`, ids)
      .select(
        `${as}.id`,
        `${as}.removal_id`,
        'o.body',
        'o.format',
        't.title',
        't.category_id',
        'a.reason',
        'a.created_at as deleted_at',
      );
    return rows.map((row) => ({
      id: row.id,
      title: original(row.title),
      excerpt: highlightedExcerpt(visibleText(original(row.body), row.format), text ?? ''),
      category: categoryLabel(actor.site, row.category_id),
      author: byline(actor.site, row),
      actionId: row.removal_id ?? 0,
      reason: row.reason,
      deletedAt: row.deleted_at,
    }));
  };
  const ids = within(inCategories(inTrash(db, actor, of), categoryIds), 'a.created_at', period).select(`${as}.id`);
  if (period.from ?? period.to) ids.join('actions as a', 'a.id', `${as}.removal_id`);
  if (authorIds) ids.whereIn(`${as}.author_id`, authorIds);
  if (text) ((await isCommon(db, text)) ? whereEachMatches : whereTextMatches)(db, ids, textOf, text);
  return paginateIds(
    ids,
    {
      page,
      order: [
        [`${as}.removal_id`, 'desc'],
        [`${as}.id`, 'desc'],
      ],
    },
    load,
  );
}

export const restoreInput = z.object({ of: subject, ids: many(id), reason });

export async function restore(
  trx: Trx,
  actor: Actor,
  { of, ids, reason }: z.output<typeof restoreInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  if (ids.length === 0) throw invalid('ids', msg('trash.noneToRestore'));
  await lockSite(trx);
  const as = ALIAS[of];
  const rows = inTrash(trx, actor, of).whereIn(`${as}.id`, ids);
  const found: number[] = await rows.clone().pluck(`${as}.id`);
  if (found.length === 0) throw missing(of === 'topics' ? 'topic' : 'post');

  const inDeletedCategory = await rows
    .clone()
    .join('categories as k', 'k.id', 't.category_id')
    .whereNotNull('k.removal_id')
    .first('k.removal_id as id');
  const halfPurged = await rows
    .join('changes as c', { 'c.subject_id': `${as}.id`, 'c.action_id': `${as}.removal_id` })
    .where('c.subject', of)
    .whereNotNull('c.ended_by')
    .first('c.ended_by as id');
  const obstacle = inDeletedCategory ?? halfPurged;
  if (obstacle) throw await obstacleRefusal(trx, actor, obstacle.id);

  const action = await logAction(trx, actor, `${of}.restore`, { reason, total: found.length });
  await change(trx, action, [
    { subject: 'reviews', ids: await reportsClosedWith(trx, of, found), values: { settled_by: null } },
    { subject: of, ids: found, values: { removal_id: null } },
  ]);
  return action;
}

export const purgeInput = restoreInput.extend({ all: checkbox, shownAt: blankable(whole(0, 8e15)) });

type PurgeInput = z.output<typeof purgeInput>;

function planOf({ of, ids, all, shownAt }: PurgeInput): Purge[] {
  const before = shownAt ?? Date.now();
  if (all) return everything(before);
  if (ids.length === 0) throw invalid('ids', msg('trash.noneToPurge'));
  return [{ subject: 'trash', of, ids, before }];
}

function everything(before: number): Purge[] {
  return (['topics', 'posts', 'categories'] as const).map((of) => ({ subject: 'trash', of, before }));
}

export async function forecastPurge(db: Db, actor: Actor, input: PurgeInput): Promise<Record<Purge['of'], number>> {
  authorize(actor, 'administer');
  const counts = { topics: 0, posts: 0, categories: 0 };
  for (const phase of planOf(input)) counts[phase.of] = await count(trashed(db, phase));
  return counts;
}

export async function purge(trx: Trx, actor: Actor, input: PurgeInput): Promise<ActionRow> {
  authorize(actor, 'administer');
  const plan = planOf(input);
  await lockSite(trx);
  return launch(trx, actor.site, await logAction(trx, actor, 'trash.purge', { reason: input.reason }), plan);
}

export async function purgeExpired(trx: Trx, site: Site): Promise<void> {
  await lockSite(trx);
  if (await exists(trx('actions').where({ kind: 'trash.purge', state: 'running' }))) return;
  const plan = everything(Date.now() - KEPT_DAYS * DAY).map((phase): Purge => ({ ...phase, exceptAppealed: true }));
  for (const phase of plan) {
    if (!(await exists(trashed(trx, phase)))) continue;
    const action = await logAction(trx, operator(site), 'trash.purge', {
      reason: site.language.word(msg('reason.expired', { days: KEPT_DAYS })),
    });
    await launch(trx, site, action, plan);
    return;
  }
}
