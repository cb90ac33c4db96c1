// Long actions: a plan of phases, stored with the log entry and worked off one short transaction at a time.

import type { Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import { detailsOf, loadAction, type Phase } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { changesInForce } from '../journal/in-force.ts';
import { reverseBatch } from '../journal/reversal.ts';
import { recordEvent } from '../site/events.ts';
import { enqueue } from '../site/job-queue.ts';
import { lockSite, type Site } from '../site/site.ts';
import { ALIAS, selected } from '../store/selection.ts';
import { purgeBatch, trashed } from './purging.ts';
import { upholdReports } from './settling-reviews.ts';
import { switchTraces } from './traces.ts';

const BATCH = { topics: 500, posts: 100 };

export interface Batch {
  completed: number;
  finished: boolean;
  after?: number;
}

/** Starts on the plan at once, so that a small action is over within its request. A job does the rest. */
export async function launch(trx: Trx, site: Site, action: ActionRow, plan: Phase[]): Promise<ActionRow> {
  let total = 0;
  for (const phase of plan) total += await sizeOf(trx, phase);
  const details = JSON.stringify({ ...detailsOf(action), plan });
  await trx('actions').where({ id: action.id }).update({ state: 'running', total, completed: 0, details });
  let finished = false;
  for (let step = 0; step < plan.length && !finished; step++) finished = await continueAction(trx, site, action.id);
  if (!finished) await enqueue(trx, 'action', { actionId: action.id });
  return loadAction(trx, action.id);
}

export async function continueAction(trx: Trx, site: Site, actionId: number): Promise<boolean> {
  await lockSite(trx);
  const action = await loadAction(trx, actionId);
  const { plan: [phase, ...later] = [], ...details } = detailsOf(action);
  // An undo that arrives midway stops the action where it is.
  if (action.state !== 'running' || !phase) return true;

  const batch = await workOn(trx, site, action, phase);
  const plan = batch.finished ? later : [{ ...phase, after: batch.after }, ...later];
  const completed = action.completed + batch.completed;
  const progress =
    plan.length > 0
      ? { completed, total: Math.max(action.total, completed), details: JSON.stringify({ ...details, plan }) }
      : { completed, total: completed, details: JSON.stringify(details), state: 'done' };
  await trx('actions').where({ id: actionId }).update(progress);
  return plan.length === 0;
}

async function sizeOf(trx: Trx, phase: Phase): Promise<number> {
  if (phase.subject === 'trash') return count(trashed(trx, phase));
  if (phase.subject === 'undo') return count(changesInForce(trx, phase));
  if (phase.subject === 'traces') return 0;
  return count(selected(trx, phase.subject, phase.selection));
}

async function workOn(trx: Trx, site: Site, action: ActionRow, phase: Phase): Promise<Batch> {
  if (phase.subject === 'trash') return purgeBatch(trx, action, phase);
  if (phase.subject === 'undo') return reverseBatch(trx, action, phase);
  if (phase.subject === 'traces') return switchTraces(trx, phase);

  const { subject, selection, values } = phase;
  const id = `${ALIAS[subject]}.id`;
  const ids: number[] = await selected(trx, subject, selection)
    .where(id, '>', phase.after ?? 0)
    .orderBy(id)
    .limit(BATCH[subject])
    .pluck(id);
  await change(trx, action, [{ subject, ids, values }]);
  if (values.removal_id) {
    await upholdReports(trx, site, action, subject, ids);
    await recordEvent(trx, site, 'content.removed', { action, table: subject, ids });
  } else if (action.kind === 'topics.move' || action.kind === 'topics.lock') {
    await recordEvent(trx, site, 'topics.changedByStaff', { action, ids });
  }
  return { completed: ids.length, finished: ids.length < BATCH[subject], after: ids.at(-1) };
}
