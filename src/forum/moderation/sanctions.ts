import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, isSuspended, signedIn } from '../access/actor.ts';
import { authorizeOver } from '../access/policy.ts';
import { markSuspended } from '../accounts/evasion.ts';
import { blankable, id, line, many, prose, reason, whole } from '../fields.ts';
import { type Details, logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { ActionKind } from '../journal/kinds.ts';
import { conflict, forbidden, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { claiming, findMember, name, nameColumns } from '../store/members.ts';
import type { Columns } from '../store/updates.ts';
import { DAY, FOREVER } from '../time.ts';

export function authorizeSanction(actor: Actor, memberId: number): void {
  authorizeOver(actor, 'members', memberId);
  if (memberId === actor.member?.id) throw forbidden(msg('member.yourself'));
}

async function findSanctionable(trx: Trx, actor: Actor, memberId: number): Promise<MemberRow> {
  authorizeSanction(actor, memberId);
  return findMember(trx, memberId);
}

interface Sanction {
  kind: ActionKind;
  reason: string;
  values: Columns;
  details?: Details;
}

async function sanction(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { kind, values, ...entry }: Sanction,
): Promise<ActionRow> {
  await lockSite(trx);
  const action = await logAction(trx, actor, kind, { memberId, ...entry });
  await change(trx, action, [{ subject: 'members', ids: [memberId], values }]);
  await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  return action;
}

export const requiredReasonInput = z.object({ reason: line(msg('noun.reason'), 500) });

export async function warnMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { reason }: z.output<typeof requiredReasonInput>,
): Promise<ActionRow> {
  await findSanctionable(trx, actor, memberId);
  const action = await logAction(trx, actor, 'member.warn', { memberId, reason });
  await recordEvent(trx, actor.site, 'members.sanctioned', { action, memberIds: [memberId] });
  return action;
}

const seenUntil = blankable(whole(0, 8e15)).meta({
  description:
    'The end of the suspension that was seen, in milliseconds, or 0 for none. If it has changed, nothing is done.',
});

/** A form that was opened earlier must not shorten or lift a suspension that was given since. */
async function refuseIfResanctioned(
  trx: Trx,
  actor: Actor,
  memberId: number,
  seen: number | undefined,
): Promise<MemberRow> {
  authorizeSanction(actor, memberId);
  await lockSite(trx);
  const member = await findMember(trx, memberId);
  if (seen !== undefined && isSuspended(member) && member.suspended_until !== seen) {
    throw conflict(msg('member.suspendedSince'));
  }
  return member;
}

export const suspensionInput = requiredReasonInput.extend({
  seenUntil,
  days: blankable(whole(1, 3650)).meta({ description: 'Without it, for good.' }),
});

export async function suspendMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { days, reason, seenUntil }: z.output<typeof suspensionInput>,
): Promise<ActionRow> {
  await refuseIfResanctioned(trx, actor, memberId, seenUntil);
  return suspend(trx, actor, memberId, { days, reason });
}

/** For a caller that has authorized it. */
export async function suspend(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { days, reason }: { days?: number; reason: string },
): Promise<ActionRow> {
  const values = { suspended_until: days ? Date.now() + days * DAY : FOREVER };
  const action = await sanction(trx, actor, memberId, { kind: 'member.suspend', reason, values, details: { days } });
  await markSuspended(trx, actor.site, [memberId]);
  return action;
}

export const reasonInput = z.object({ reason });

type ReasonInput = z.output<typeof reasonInput>;

export const reinstatementInput = reasonInput.extend({ seenUntil });

export async function reinstateMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { reason, seenUntil }: z.output<typeof reinstatementInput>,
): Promise<ActionRow> {
  if (!isSuspended(await refuseIfResanctioned(trx, actor, memberId, seenUntil)))
    throw conflict(msg('member.notSuspended'));
  return sanction(trx, actor, memberId, { kind: 'member.reinstate', reason, values: { suspended_until: null } });
}

export async function clearProfile(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { reason }: ReasonInput,
): Promise<ActionRow> {
  await findSanctionable(trx, actor, memberId);
  return sanction(trx, actor, memberId, { kind: 'member.clear', reason, values: { bio: null, avatar_key: null } });
}

export const renameInput = z.object({ name, reason });

export async function renameMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  input: z.output<typeof renameInput>,
): Promise<ActionRow> {
  authorizeOver(actor, 'members', memberId);
  const details = { name: (await findMember(trx, memberId)).name, to: input.name };
  if (details.name === details.to) throw invalid('name', msg('member.sameName'));
  const values = await nameColumns(trx, actor.site, input.name, memberId);
  return claiming(sanction(trx, actor, memberId, { kind: 'member.rename', reason: input.reason, values, details }));
}

export const noteInput = z.object({ body: prose(msg('noun.note'), 2000) });

export async function addNote(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { body }: z.output<typeof noteInput>,
): Promise<ActionRow> {
  await findSanctionable(trx, actor, memberId);
  await trx('notes').insert({ member_id: memberId, author_id: signedIn(actor).id, body, created_at: Date.now() });
  return logAction(trx, actor, 'member.note', { memberId });
}

export const membersInput = z.object({ ids: many(id), reason });
