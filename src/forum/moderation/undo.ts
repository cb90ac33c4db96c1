import type { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { refreshed } from '../access/actor.ts';
import { authorizeOver, contributor, mayGrant } from '../access/policy.ts';
import { markSuspended } from '../accounts/evasion.ts';
import { keepAnAdmin } from '../accounts/roles.ts';
import { blankable, id, reason } from '../fields.ts';
import type { Part } from '../journal/actions.ts';
import { categoriesOf, loadAction, logAction } from '../journal/actions.ts';
import { consentInput, openedByUndoing, refuseIfExposing } from '../journal/exposure.ts';
import { changesInForce } from '../journal/in-force.ts';
import { kindOf } from '../journal/kinds.ts';
import { refuseIfObstructed } from '../journal/obstacles.ts';
import { mayReverse, seesAction } from '../journal/oversight.ts';
import { conflict, forbidden, missing } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import { lockSite } from '../site/site.ts';
import { refuseUnlessRestorable } from '../writing/withdrawing.ts';
import { launch } from './progress.ts';
import { tracePhases } from './traces.ts';

export const undoInput = consentInput.extend({
  reason,
  memberId: blankable(id).meta({ description: 'Undo only this member’s part of the action.' }),
});

/** Puts back exactly what an action changed, or one member's part of that. Returns the action in its new state. */
export async function undoAction(
  trx: Trx,
  asking: Actor,
  actionId: number,
  { reason, memberId, ...consent }: z.output<typeof undoInput>,
): Promise<ActionRow> {
  // Two moves of categories that are each harmless can together make a ring.
  const actor = await refreshed(trx, asking);
  const { action, categoryIds } = await reversible(trx, actor, actionId, memberId);
  if (action.state === 'undoing' || action.state === 'undone') throw conflict(msg('undo.doneAlready'));
  const part = { actionId, memberId };
  if (memberId !== undefined) await refuseUnlessDivisible(trx, action, part);
  if (action.kind === 'post.withdraw') await refuseUnlessRestorable(trx, actor, action);
  await refuseIfObstructed(trx, actor, action, part);
  await refuseIfExposing(trx, actor.site, action, part, consent);

  const opened = await openedByUndoing(trx, actor.site, action);
  const details = {
    name: String(action.id),
    part: memberId !== undefined || undefined,
    opened: opened.length > 0 ? opened : undefined,
  };
  const undo = await logAction(trx, actor, 'undo', {
    reason,
    categoryIds: [...categoryIds, ...opened],
    memberId: memberId ?? action.member_id ?? undefined,
    details,
  });
  if (memberId === undefined)
    await trx('actions').where({ id: action.id }).update({ state: 'undoing', undone_by: undo.id });
  await reverse(trx, actor.site, undo, action, part);
  return loadAction(trx, actionId);
}

async function refuseUnlessDivisible(trx: Trx, action: ActionRow, part: Part): Promise<void> {
  if (kindOf(action).whole) throw conflict(msg('undo.onlyWhole'));
  if (action.state === 'running') throw conflict(msg('undo.stillRunning'));
  if (!(await exists(changesInForce(trx, part)))) throw conflict(msg('undo.noPart'));
}

/** Starts on putting the part back, as the work of `undo`, which may be the granting of an appeal. */
export async function reverse(
  trx: Trx,
  site: Site,
  undo: ActionRow,
  action: ActionRow,
  part: Part,
): Promise<ActionRow> {
  const memberIds = await membersChangedBy(trx, part);
  const traces = action.kind === 'members.spam' ? tracePhases(memberIds, { from: action.id, to: null }) : [];
  const launched = await launch(trx, site, undo, [{ subject: 'undo', ...part }, ...traces]);
  if (concernsMembers(action)) await keepAnAdmin(trx, site);
  // Undoing the lifting of a suspension brings that back.
  await markSuspended(trx, site, memberIds);
  return launched;
}

function membersChangedBy(db: Db, part: Part): Promise<number[]> {
  return changesInForce(db, part).where('c.subject', 'members').distinct().pluck('c.member_id');
}

const concernsMembers = (action: ActionRow): boolean => ['members', 'roles'].includes(kindOf(action).power);

/** The action, provided that the actor may take it back, or one member's part of it. */
export async function reversible(
  trx: Trx,
  actor: Actor,
  actionId: number,
  memberId?: number,
): Promise<{ action: ActionRow; categoryIds: number[] }> {
  contributor(actor);
  await lockSite(trx);
  const action = await loadAction(trx, actionId);
  const categoryIds = await categoriesOf(trx, action);
  if (!seesAction(actor, action, categoryIds)) throw missing('action');
  const { undoable, power } = kindOf(action);
  if (!undoable) throw conflict(msg('undo.impossible'));
  if (!mayReverse(actor, action, categoryIds)) throw forbidden(msg('undo.forbidden'));
  if (action.expired) throw conflict(msg('undo.expired'));

  if (concernsMembers(action)) {
    const people = await membersChangedBy(trx, { actionId, memberId });
    for (const id of [...people, ...(action.member_id ? [action.member_id] : [])]) {
      authorizeOver(actor, power, id);
      if (id === actor.member?.id && id !== action.actor_id) throw forbidden(msg('undo.yourOwnSanction'));
    }
    const roleIds: number[] = await changesInForce(trx, { actionId })
      .join('memberships as m', 'm.id', 'c.subject_id')
      .where('c.subject', 'memberships')
      .pluck('m.role_id');
    if (actor.site.roles.some((role) => roleIds.includes(role.id) && !mayGrant(actor, role))) throw forbidden();
  }
  return { action, categoryIds };
}
