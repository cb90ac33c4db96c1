import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { exists, insert } from '../../db/queries.ts';
import type { ActionRow, AppealRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { can, canEverywhere, isStaff } from '../access/policy.ts';
import { checkbox, prose, reason } from '../fields.ts';
import { type Affected, affectedBy, readNotice } from '../inbox/notices.ts';
import { logAction } from '../journal/actions.ts';
import { KINDS } from '../journal/kinds.ts';
import { refuseIfObstructed } from '../journal/obstacles.ts';
import { onlyWithin, readsOrOnceRead } from '../journal/oversight.ts';
import { stillAffects } from '../journal/reversal.ts';
import { entriesOf, type LogEntry } from '../moderation/log.ts';
import { launch } from '../moderation/progress.ts';
import { type RosterEntry, rosterOf } from '../moderation/roster.ts';
import { reversible } from '../moderation/undo.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { conflict, forbidden, found } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';

export const appealInput = z.object({ body: prose(msg('noun.appeal'), 3000) });

/** Suspended members can appeal: it is what the inbox is there for. */
export async function appeal(
  trx: Trx,
  actor: Actor,
  actionId: number,
  { body }: z.output<typeof appealInput>,
): Promise<number> {
  const member = signedIn(actor);
  await trx('members').where({ id: member.id }).forUpdate().first('id');
  const notice = await readNotice(trx, actor, actionId);
  if (notice.appeal) throw conflict(msg('appeal.twice'));
  if (!notice.appealable) throw conflict(msg('appeal.nothingToAppeal'));
  return insert(trx, 'appeals', {
    action_id: actionId,
    member_id: member.id,
    body,
    state: 'open',
    created_at: Date.now(),
  });
}

/** Appeals as `e`, with their actions as `a`, that this actor could grant. Never their own. */
export function openAppeals(db: Db, actor: Actor): Query {
  const kinds = Object.entries(KINDS)
    .filter(([name, kind]) => can(actor, kind.power) && (name !== 'members.spam' || canEverywhere(actor, 'moderate')))
    .map(([name]) => name);
  const appeals = db('appeals as e')
    .join('actions as a', 'a.id', 'e.action_id')
    .where({ 'e.state': 'open', 'a.state': 'done' })
    .whereIn('a.kind', kinds)
    .whereRaw(stillAffects('e.member_id'))
    .whereNot('e.member_id', actor.member?.id ?? 0);
  return onlyWithin(
    db,
    appeals,
    actor,
    (category) => can(actor, 'moderate', category.id) && readsOrOnceRead(actor, category),
  );
}

export interface Appeal {
  id: number;
  body: string;
  createdAt: number;
  appellant: RosterEntry | undefined;
  action: LogEntry | undefined;
  affected: Affected[];
}

export async function readAppeals(db: Db, actor: Actor, page: number): Promise<Page<Appeal>> {
  if (!isStaff(actor)) throw forbidden();
  const rows = await paginate<AppealRow>(openAppeals(db, actor).select('e.*'), { page, order: [['e.id', 'asc']] });
  const actions: ActionRow[] = await db('actions').whereIn(
    'id',
    rows.items.map((row) => row.action_id),
  );
  const entries = await entriesOf(db, actor, actions);
  const appellants = await rosterOf(
    db,
    actor,
    rows.items.map((row) => row.member_id),
  );
  const affected = await affectedBy(db, actor, rows.items);
  return mapPage(rows, (row) => ({
    id: row.id,
    body: row.body,
    createdAt: row.created_at,
    appellant: appellants.find((member) => member.id === row.member_id),
    action: entries.find((entry) => entry.id === row.action_id),
    affected: affected.filter((each) => each.actionId === row.action_id && each.memberId === row.member_id),
  }));
}

export const decisionInput = z.object({ grant: checkbox, reason });

/** Granting undoes the appellant's part of the action, and leaves everyone else's. */
export async function decideAppeal(
  trx: Trx,
  actor: Actor,
  appealId: number,
  { grant, reason }: z.output<typeof decisionInput>,
): Promise<ActionRow> {
  signedIn(actor);
  if (!isStaff(actor)) throw forbidden();
  const { action_id, member_id }: AppealRow = found(await trx('appeals').where({ id: appealId }).first(), 'appeal');
  if (member_id === actor.member?.id) throw forbidden(msg('appeal.yourOwn'));
  const { action, categoryIds } = await reversible(trx, actor, action_id);
  if (action.state !== 'done' || !(await exists(trx('appeals').where({ id: appealId, state: 'open' })))) {
    throw conflict(msg('appeal.settledAlready'));
  }
  if (grant) await refuseIfObstructed(trx, actor, action, member_id);

  const entry = { reason, categoryIds, memberId: member_id, details: { name: String(action.id) } };
  const decision = await logAction(trx, actor, grant ? 'appeal.grant' : 'appeal.deny', entry);
  await trx('appeals')
    .where({ id: appealId })
    .update({ state: grant ? 'granted' : 'denied', decided_by: decision.id });
  await recordEvent(trx, actor.site, 'appeal.decided', { action: decision, memberId: member_id });
  return grant
    ? launch(trx, actor.site, decision, [{ subject: 'undo', actionId: action.id, memberId: member_id }])
    : decision;
}
