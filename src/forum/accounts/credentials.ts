import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { logAction } from '../journal/actions.ts';
import { conflict, invalid, Refusal } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { absoluteUrl, type Site } from '../site/site.ts';
import { canSignIn, findMember, keyOfEmail, memberNamed } from '../store/members.ts';
import { MINUTE } from '../time.ts';
import { type PasswordHash, passwordMatches } from './passwords.ts';
import { endSessionsOf } from './sessions.ts';
import { issueToken, redeemToken, revokeTokens } from './tokens.ts';

export const typed = z.string().max(1024).catch('');

export const signInInput = z.object({ login: typed, password: typed });

export function memberWithLogin(db: Db, login: string): Promise<MemberRow | undefined> {
  return login.includes('@')
    ? db('members')
        .where({ email_key: keyOfEmail(login) })
        .first()
    : memberNamed(db, login);
}

/** One refusal, whatever was wrong. */
export async function authenticate(db: Db, { login, password }: z.output<typeof signInInput>): Promise<MemberRow> {
  const member = await memberWithLogin(db, login);
  if ((await passwordMatches(member?.password_hash, password)) && member && canSignIn(member)) return member;
  throw new Refusal('invalid', msg('signIn.wrong'));
}

declare const confirmed: unique symbol;

/** An actor who has just typed their password again. Commands that could take over an account ask for one. */
export type Confirmed = Actor & { member: MemberRow; [confirmed]: true };

export async function confirmPassword(actor: Actor, password: unknown): Promise<Confirmed> {
  if (await passwordMatches(signedIn(actor).password_hash, typed.parse(password))) return actor as Confirmed;
  throw invalid('currentPassword', msg('password.wrong'));
}

export async function changePassword(
  trx: Trx,
  { member }: Confirmed,
  hash: PasswordHash,
  sessionKey: string,
): Promise<void> {
  await storePassword(trx, member.id, hash, sessionKey);
}

async function storePassword(trx: Trx, memberId: number, hash: PasswordHash, keptSession?: string): Promise<void> {
  // This is how an owner stops a change of address that someone else asked for.
  await trx('members').where({ id: memberId }).update({ password_hash: hash, pending_email: null });
  await endSessionsOf(trx, memberId, keptSession);
  await revokeTokens(trx, memberId, 'reset');
}

export const staleLink = (): Refusal => conflict(msg('link.stale'));

/** Says nothing of whether the address is known. */
export async function requestReset(trx: Trx, site: Site, address: string): Promise<void> {
  const member = await memberWithLogin(trx, address);
  if (!member || !canSignIn(member)) return;
  // However many people ask, one mailbox gets a link every few minutes at most.
  const recent = trx('tokens')
    .where({ member_id: member.id, purpose: 'reset' })
    .where('created_at', '>', Date.now() - 2 * MINUTE);
  if (site.config.rateLimits && (await exists(recent))) return;
  await recordEvent(trx, site, 'reset.requested', { memberId: member.id });
}

export async function resetLink(trx: Trx, site: Site, memberId: number): Promise<string> {
  return absoluteUrl(site, `/reset/${await issueToken(trx, memberId, 'reset')}`);
}

export async function resetPassword(trx: Trx, token: string, hash: PasswordHash): Promise<void> {
  const member = await redeemToken(trx, 'reset', token);
  if (!member) throw staleLink();
  await storePassword(trx, member.id, hash);
  await revokeTokens(trx, member.id, 'api');
}

/** A link to hand over in person, for a forum without mail or a member without their mailbox. */
export async function rescueMember(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { dropSecondFactor = false } = {},
): Promise<string> {
  authorize(actor, 'administer');
  const member = await findMember(trx, memberId);
  if (!canSignIn(member)) throw conflict(msg('rescue.needsSignIn'));
  if (dropSecondFactor) {
    await trx('members').where({ id: member.id }).update({ totp_secret: null });
    await revokeTokens(trx, member.id, 'recovery');
  }
  await logAction(trx, actor, 'member.rescue', {
    memberId,
    reason: dropSecondFactor ? actor.site.language.word(msg('reason.twoStepOff')) : '',
  });
  return resetLink(trx, actor.site, member.id);
}
