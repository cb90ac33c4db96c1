import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorizeOver, contributor, mayGrant } from '../access/policy.ts';
import { keepAnAdmin } from '../accounts/roles.ts';
import { categoriesOf, loadAction, logAction } from '../journal/actions.ts';
import { kindOf } from '../journal/kinds.ts';
import { refuseIfObstructed } from '../journal/obstacles.ts';
import { mayReverse, seesAction } from '../journal/oversight.ts';
import { changesInForce } from '../journal/reversal.ts';
import { conflict, forbidden, missing } from '../refusal.ts';
import { lockSite } from '../site/site.ts';
import { launch } from './progress.ts';

/** Puts back exactly what an action changed, and returns that action in its new state. */
export async function undoAction(trx: Trx, actor: Actor, actionId: number, reason = ''): Promise<ActionRow> {
  const { action, categoryIds } = await reversible(trx, actor, actionId);
  if (action.state === 'undoing' || action.state === 'undone') throw conflict(msg('undo.doneAlready'));
  await refuseIfObstructed(trx, actor, action);

  const entry = { reason, categoryIds, memberId: action.member_id ?? undefined, details: { name: String(action.id) } };
  const undo = await logAction(trx, actor, 'undo', entry);
  await trx('actions').where({ id: action.id }).update({ state: 'undoing', undone_by: undo.id });
  await launch(trx, actor.site, undo, [{ subject: 'undo', actionId }]);
  if (concernsMembers(action)) await keepAnAdmin(trx, actor.site);
  return loadAction(trx, actionId);
}

const concernsMembers = (action: ActionRow): boolean => ['members', 'roles'].includes(kindOf(action).power);

/** The action, provided that the actor may take it back. */
export async function reversible(
  trx: Trx,
  actor: Actor,
  actionId: number,
): Promise<{ action: ActionRow; categoryIds: number[] }> {
  contributor(actor);
  await lockSite(trx);
  const action = await loadAction(trx, actionId);
  const categoryIds = await categoriesOf(trx, action);
  if (!seesAction(actor, action, categoryIds)) throw missing('action');
  const { undoable, power } = kindOf(action);
  if (!undoable) throw conflict(msg('undo.impossible'));
  if (!mayReverse(actor, action, categoryIds)) throw forbidden(msg('undo.forbidden'));

  if (concernsMembers(action)) {
    const people: number[] = await changesInForce(trx, actionId)
      .where('c.subject', 'members')
      .distinct()
      .pluck('c.member_id');
    for (const id of [...people, ...(action.member_id ? [action.member_id] : [])]) {
      authorizeOver(actor, power, id);
      if (id === actor.member?.id && id !== action.actor_id) throw forbidden(msg('undo.yourOwnSanction'));
    }
    const roleIds: number[] = await changesInForce(trx, actionId)
      .join('memberships as m', 'm.id', 'c.subject_id')
      .where('c.subject', 'memberships')
      .pluck('m.role_id');
    if (actor.site.roles.some((role) => roleIds.includes(role.id) && !mayGrant(actor, role))) throw forbidden();
  }
  return { action, categoryIds };
}
