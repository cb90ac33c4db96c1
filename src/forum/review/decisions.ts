// Granting and denying appeals.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { distinct, exists, update } from '../../db/queries.ts';
import type { ActionRow, AppealRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, refreshed, signedIn } from '../access/actor.ts';
import { isStaff } from '../access/policy.ts';
import { checkbox, id, many, reason } from '../fields.ts';
import type { Part } from '../journal/actions.ts';
import { logAction } from '../journal/actions.ts';
import { consentInput, refuseIfExposing } from '../journal/exposure.ts';
import { partOf } from '../journal/in-force.ts';
import { refuseIfObstructed } from '../journal/obstacles.ts';
import { reverse, reversible } from '../moderation/undo.ts';
import { PAGE_SIZE } from '../paging.ts';
import { conflict, forbidden, found, invalid, Refusal } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';

export const decisionInput = consentInput.extend({ grant: checkbox, reason });

type Decision = z.output<typeof decisionInput>;

/** Granting undoes the appellant's part of the action, and leaves everyone else's. */
export async function decideAppeal(trx: Trx, asking: Actor, appealId: number, decision: Decision): Promise<ActionRow> {
  const actor = await refreshed(trx, asking);
  return carryOut(trx, actor, await decidable(trx, actor, appealId, decision), decision);
}

/** As many as one page lists. */
const MOST_AT_ONCE = PAGE_SIZE;

export const decisionsInput = z.object({ ids: many(id, MOST_AT_ONCE), grant: checkbox, reason });

export interface Decided {
  actions: ActionRow[];
  /** Those that stay open, and why. */
  passedOver: { id: number; detail: Message }[];
}

/** One appeal that needs a closer look does not hold up the rest. */
export async function decideAppeals(
  trx: Trx,
  asking: Actor,
  { ids, ...input }: z.output<typeof decisionsInput>,
): Promise<Decided> {
  if (ids.length === 0) throw invalid('ids', msg('appeals.noneTicked'));
  const actor = await refreshed(trx, asking);
  const decision = { ...input, widen: false };
  const actions: ActionRow[] = [];
  const refusals = new Map<number, Refusal>();
  for (const appealId of distinct(ids)) {
    const appeal = await decidable(trx, actor, appealId, decision).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      refusals.set(appealId, error);
    });
    if (appeal) actions.push(await carryOut(trx, actor, appeal, decision));
  }
  const [first] = refusals.values();
  if (first && actions.length === 0) throw first;
  return { actions, passedOver: [...refusals].map(([appealId, { detail }]) => ({ id: appealId, detail })) };
}

interface Decidable {
  appeal: AppealRow;
  action: ActionRow;
  categoryIds: number[];
  part: Part;
}

/** Every check, and no change. */
async function decidable(trx: Trx, actor: Actor, appealId: number, decision: Decision): Promise<Decidable> {
  signedIn(actor);
  if (!isStaff(actor)) throw forbidden();
  const appeal: AppealRow = found(await trx('appeals').where({ id: appealId }).first(), 'appeal');
  if (appeal.member_id === actor.member?.id) throw forbidden(msg('appeal.yourOwn'));
  const { action, categoryIds } = await reversible(trx, actor, appeal.action_id);
  if (action.state !== 'done' || !(await exists(trx('appeals').where({ id: appealId, state: 'open' })))) {
    throw conflict(msg('appeal.settledAlready'));
  }
  const part = partOf(action, appeal.member_id, appeal.bystander === 1);
  if (decision.grant) {
    await refuseIfObstructed(trx, actor, action, part);
    await refuseIfExposing(trx, actor.site, action, part, decision);
  }
  return { appeal, action, categoryIds, part };
}

async function carryOut(
  trx: Trx,
  actor: Actor,
  { appeal, action, categoryIds, part }: Decidable,
  { grant, reason }: Decision,
): Promise<ActionRow> {
  const entry = { reason, categoryIds, memberId: appeal.member_id, details: { name: String(action.id) } };
  const decision = await logAction(trx, actor, grant ? 'appeal.grant' : 'appeal.deny', entry);
  await update(trx, 'appeals', appeal.id, { state: grant ? 'granted' : 'denied', decided_by: decision.id });
  await recordEvent(trx, actor.site, 'appeal.decided', { action: decision, memberId: appeal.member_id });
  return grant ? reverse(trx, actor.site, decision, action, part) : decision;
}
