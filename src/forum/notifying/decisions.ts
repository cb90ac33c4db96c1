// Who hears of what staff have decided. Those whom it is about hear in the transaction that changes their rows.

import type { Trx } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow, ReviewRow } from '../../db/rows.ts';
import { kindOf } from '../journal/kinds.ts';
import type { Listener } from '../site/events.ts';
import type { Occasion } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { notifyBystanders } from './bystanders.ts';
import { notify, reachableMembers } from './notifications.ts';

function oneByOne<Event>(hear: (trx: Trx, site: Site, event: Event) => Promise<void>) {
  return async (trx: Trx, site: Site, events: Event[]): Promise<void> => {
    for (const event of events) await hear(trx, site, event);
  };
}

export const decisionListener: Listener = {
  'rows.changedByStaff': oneByOne(async (trx, site, { action }) => {
    if (kindOf(action).notice) await notifyOnce(trx, site, action, 'notice', await ownersOfChanges(trx, action));
  }),

  'action.approved': oneByOne(async (trx, site, { action }) =>
    notifyOnce(trx, site, action, 'approval', await ownersOfChanges(trx, action)),
  ),

  'content.removed': oneByOne(async (trx, site, { action, table, ids }) => {
    if (kindOf(action).notice) await notifyOnce(trx, site, action, 'notice', await authorsOf(trx, action, table, ids));
    if (table === 'topics') await notifyBystanders(trx, site, action, ids);
  }),

  'topics.changedByStaff': oneByOne(async (trx, site, { action, ids }) => {
    const changed = trx('changes').where({ action_id: action.id, subject: 'topics' }).whereIn('subject_id', ids);
    const authorIds = await changed.whereRaw('old_value <> new_value').distinct().pluck('member_id');
    await notifyOnce(trx, site, action, 'notice', withoutActor(action, authorIds));
  }),

  'topic.reshaped': oneByOne((trx, site, { action, authorIds }) =>
    notifyOnce(trx, site, action, 'notice', withoutActor(action, authorIds)),
  ),

  'post.hidden': oneByOne((trx, site, { action, authorId }) => notifyOnce(trx, site, action, 'notice', [authorId])),

  'members.sanctioned': oneByOne((trx, site, { action, memberIds }) =>
    notifyOnce(trx, site, action, 'notice', memberIds),
  ),

  'reviews.settled': oneByOne((trx, site, { action, reviews }) =>
    notifyOnce(trx, site, action, 'report', reportersIn(reviews)),
  ),

  'post.withdrawn': oneByOne(async (trx, site, { action, postId }) => {
    const open: ReviewRow[] = await trx('reviews').where({ post_id: postId, settled_by: null });
    await notifyOnce(trx, site, action, 'report', reportersIn(open));
  }),

  'appeal.decided': oneByOne((trx, site, { action, memberId }) => notifyOnce(trx, site, action, 'appeal', [memberId])),
};

/** Each member hears of an action once, however many batches it has. */
async function notifyOnce(
  trx: Trx,
  site: Site,
  action: ActionRow,
  kind: Occasion['kind'],
  memberIds: number[],
): Promise<void> {
  const occasion = { kind, action_id: action.id, post_id: null };
  for (const ids of chunks(distinct(memberIds), 1000)) {
    const told = new Set(
      await trx('notifications').where({ action_id: action.id, kind }).whereIn('member_id', ids).pluck('member_id'),
    );
    const untold = ids.filter((id) => !told.has(id));
    await notify(trx, site, [{ members: await reachableMembers(trx, untold), occasion }]);
  }
}

async function ownersOfChanges(trx: Trx, action: ActionRow): Promise<number[]> {
  const changes = trx('changes').where({ action_id: action.id }).whereNotNull('member_id');
  return withoutActor(action, await changes.distinct().pluck('member_id'));
}

async function authorsOf(trx: Trx, action: ActionRow, table: 'topics' | 'posts', ids: number[]): Promise<number[]> {
  return withoutActor(action, await trx(table).whereIn('id', ids).distinct().pluck('author_id'));
}

function withoutActor(action: ActionRow, memberIds: number[]): number[] {
  return memberIds.filter((id) => id !== action.actor_id);
}

function reportersIn(reviews: ReviewRow[]): number[] {
  return reviews.flatMap((review) => (review.kind === 'report' ? (review.member_id ?? []) : []));
}
