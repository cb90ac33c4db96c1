// Accounts that wait for approval.

import type { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { isSuspended } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { RosterEntry } from '../moderation/roster.ts';
import { listMembers, memberListing } from '../moderation/roster.ts';
import { membersInput } from '../moderation/sanctions.ts';
import type { Page } from '../paging.ts';
import { mapPage } from '../paging.ts';
import { conflict, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import type { Byline } from '../store/byline.ts';
import { bylineOf } from '../store/byline.ts';

export interface Applicant extends RosterEntry {
  /** The suspended account whose mailbox this one uses. */
  evades: { member: Byline; until: number | null; actionId: number | null } | null;
}

export async function readRegistrations(db: Db, actor: Actor, page: number): Promise<Page<Applicant>> {
  authorize(actor, 'members');
  const pending = await listMembers(db, actor, memberListing.parse({ state: 'pending', direction: 'asc', page }));
  const suspension = db('changes')
    .whereRaw("member_id = old.id and field = 'suspended_until' and ended_by is null")
    .max('action_id');
  const earlier: (MemberRow & { applicant: number; action_id: number | null })[] = await db('members as m')
    .join('members as old', 'old.id', 'm.evades')
    .whereIn(
      'm.id',
      pending.items.map((member) => member.id),
    )
    .select('old.*', 'm.id as applicant', suspension.as('action_id'));
  return mapPage(pending, (member) => {
    const old = earlier.find((each) => each.applicant === member.id);
    const until = old && isSuspended(old) ? old.suspended_until : null;
    return { ...member, evades: old ? { member: bylineOf(actor.site, old), until, actionId: old.action_id } : null };
  });
}

export const admissionInput = membersInput.extend({ approve: checkbox });

export async function decideRegistrations(
  trx: Trx,
  actor: Actor,
  { ids, approve, reason }: z.output<typeof admissionInput>,
): Promise<ActionRow> {
  authorize(actor, 'members');
  if (ids.length === 0) throw invalid('ids', msg('registrations.noneTicked'));
  await lockSite(trx);
  const pending: number[] = await trx('members').whereIn('id', ids).where({ state: 'pending' }).pluck('id');
  if (pending.length === 0) throw conflict(msg('registrations.decidedAlready'));
  const action = await logAction(trx, actor, approve ? 'member.approve' : 'member.decline', {
    reason,
    total: pending.length,
  });
  await change(trx, action, [{ subject: 'members', ids: pending, values: { state: approve ? 'active' : 'declined' } }]);
  if (approve) await recordEvent(trx, actor.site, 'action.approved', { action });
  return action;
}
