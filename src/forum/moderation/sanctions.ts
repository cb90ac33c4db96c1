import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { count, distinct } from '../../db/queries.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, isSuspended, signedIn } from '../access/actor.ts';
import { authorize, authorizeOver, canEverywhere, isAtLeast } from '../access/policy.ts';
import { listedPosts } from '../access/visibility.ts';
import { blankable, checkbox, id, line, many, prose, reason, whole } from '../fields.ts';
import { type Details, logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { ActionKind } from '../journal/kinds.ts';
import { conflict, forbidden, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { claiming, findMember, name, nameColumns } from '../store/members.ts';
import type { Columns } from '../store/updates.ts';
import { DAY, FOREVER } from '../time.ts';
import { launch } from './progress.ts';
import { type RosterEntry, rosterOf } from './roster.ts';

async function findSanctionable(trx: Trx, actor: Actor, memberId: number): Promise<MemberRow> {
  authorizeOver(actor, 'members', memberId);
  if (memberId === actor.member?.id) throw forbidden(msg('member.yourself'));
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

export const suspensionInput = requiredReasonInput.extend({
  days: blankable(whole(1, 3650)).meta({ description: 'Without it, for good.' }),
});

export async function suspendMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { days, reason }: z.output<typeof suspensionInput>,
): Promise<ActionRow> {
  await findSanctionable(trx, actor, memberId);
  const values = { suspended_until: days ? Date.now() + days * DAY : FOREVER };
  return sanction(trx, actor, memberId, { kind: 'member.suspend', reason, values, details: { days } });
}

export const reasonInput = z.object({ reason });

type ReasonInput = z.output<typeof reasonInput>;

export async function reinstateMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { reason }: ReasonInput,
): Promise<ActionRow> {
  if (!isSuspended(await findSanctionable(trx, actor, memberId))) throw conflict(msg('member.notSuspended'));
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

function authorizeSpamRemoval(actor: Actor): void {
  authorize(actor, 'members');
  if (!canEverywhere(actor, 'moderate')) throw forbidden(msg('spam.needsEveryCategory'));
}

/** Those among the members whom the actor may remove, and how many posts their topics would take along. */
export async function forecastSpamRemoval(
  db: Db,
  actor: Actor,
  memberIds: number[],
): Promise<{ accounts: RosterEntry[]; othersReplies: number }> {
  authorizeSpamRemoval(actor);
  const listed = await rosterOf(
    db,
    actor,
    memberIds.filter((id) => id !== actor.member?.id && isAtLeast(actor, id)),
  );
  const accounts = listed.filter((account) => account.state !== 'erased');
  if (accounts.length === 0) throw invalid('ids', msg('spam.noneChosen'));
  const ids = accounts.map((account) => account.id);
  return {
    accounts,
    othersReplies: await count(listedPosts(db, actor).whereIn('t.author_id', ids).whereNotIn('p.author_id', ids)),
  };
}

/** Suspends the accounts for good and deletes all that they wrote, as one action with one undo. */
export async function removeSpammers(trx: Trx, actor: Actor, input: z.output<typeof membersInput>): Promise<ActionRow> {
  authorizeSpamRemoval(actor);
  const authorIds = distinct(input.ids);
  if (authorIds.length === 0) throw invalid('ids', msg('spam.noneTicked'));
  await lockSite(trx);
  for (const memberId of authorIds) await findSanctionable(trx, actor, memberId);

  const action = await logAction(trx, actor, 'members.spam', {
    reason: input.reason || actor.site.language.word(msg('reason.spam')),
    memberId: authorIds.length === 1 ? authorIds[0] : undefined,
    details: { accounts: authorIds.length },
  });
  await change(trx, action, [{ subject: 'members', ids: authorIds, values: { suspended_until: FOREVER } }]);
  await recordEvent(trx, actor.site, 'members.sanctioned', { action, memberIds: authorIds });
  const selection = { categoryIds: [...actor.site.categories.keys()], authorIds };
  const values = { removal_id: action.id };
  // Replies in topics that are already deleted go too, or restoring such a topic would bring the spam back.
  return launch(trx, actor.site, action, [
    { subject: 'topics', selection, values },
    { subject: 'posts', selection: { ...selection, evenGone: true, repliesOnly: true }, values },
  ]);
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
