import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { insert } from '../../db/queries.ts';
import type { ActionRow, AppealRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { can, canEverywhere, isStaff } from '../access/policy.ts';
import { prose } from '../fields.ts';
import type { Affected } from '../inbox/affected.ts';
import { affectedBy } from '../inbox/affected.ts';
import { readNotice } from '../inbox/notices.ts';
import { mightExpose } from '../journal/exposure.ts';
import { APPEAL_MATTERS, partOf } from '../journal/in-force.ts';
import { KINDS } from '../journal/kinds.ts';
import { onlyWithin, readsOrOnceRead } from '../journal/oversight.ts';
import { entriesOf, type LogEntry } from '../moderation/log.ts';
import type { Widening } from '../moderation/parts.ts';
import { forecastWidening } from '../moderation/parts.ts';
import { type RosterEntry, rosterOf } from '../moderation/roster.ts';
import { mapPage, type Page, paginate } from '../paging.ts';
import { conflict, forbidden } from '../refusal.ts';
import { findMemberForUpdate } from '../store/members.ts';

export const appealInput = z.object({ body: prose(msg('noun.appeal'), 3000) });

/** Suspended members can appeal: it is what the inbox is there for. */
export async function appeal(
  trx: Trx,
  actor: Actor,
  actionId: number,
  { body }: z.output<typeof appealInput>,
): Promise<number> {
  const member = signedIn(actor);
  await findMemberForUpdate(trx, member.id);
  const notice = await readNotice(trx, actor, actionId);
  if (notice.appeal) throw conflict(msg('appeal.twice'));
  if (!notice.appealable) throw conflict(msg('appeal.nothingToAppeal'));
  return insert(trx, 'appeals', {
    action_id: actionId,
    member_id: member.id,
    bystander: notice.bystander ? 1 : 0,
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
    .whereRaw(APPEAL_MATTERS)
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
  /** They only replied in what was removed. Granting brings back those topics whole. */
  bystander: boolean;
  /** What granting would show to more people. */
  widening: Widening | null;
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
  const widenings = new Map<number, Widening | null>();
  for (const action of await mightExpose(db, actions)) {
    for (const row of rows.items.filter((each) => each.action_id === action.id)) {
      widenings.set(
        row.id,
        await forecastWidening(db, actor, action, partOf(action, row.member_id, row.bystander === 1)),
      );
    }
  }
  return mapPage(rows, (row) => ({
    id: row.id,
    body: row.body,
    createdAt: row.created_at,
    appellant: appellants.find((member) => member.id === row.member_id),
    action: entries.find((entry) => entry.id === row.action_id),
    affected: affected.filter((each) => each.actionId === row.action_id && each.memberId === row.member_id),
    bystander: row.bystander === 1,
    widening: widenings.get(row.id) ?? null,
  }));
}
