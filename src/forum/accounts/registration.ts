import { domainToASCII } from 'node:url';
import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { update } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, operator, signedIn } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { forbidden, invalid, missing } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { email, name, storeMember } from '../store/members.ts';
import { answerableOwnerOf } from './evasion.ts';
import { findInvitation, takePlace } from './invitations.ts';
import { type PasswordHash, password } from './passwords.ts';
import { setRoles } from './roles.ts';

export const accountInput = z.object({ name, email, password });

interface Account {
  name: string;
  email: string;
  hash: PasswordHash | null;
}

export const joiningInput = accountInput.extend({ acceptRules: checkbox });

/** `invitation` is the token of one. */
export async function refuseUnlessJoinable(db: Db, { site, blocked }: Actor, invitation?: string): Promise<void> {
  if (blocked) throw forbidden(msg('register.blocked'));
  if (invitation) await findInvitation(db, site, invitation);
  else if (site.settings.registration === 'closed') throw forbidden(msg('register.closed'));
}

export async function register(
  trx: Trx,
  actor: Actor,
  account: Account & { acceptRules: boolean },
  invitation?: string,
): Promise<MemberRow> {
  const { site } = actor;
  await refuseUnlessJoinable(trx, actor, invitation);
  refuseBlockedDomain(site, account.email);
  const hasRules = site.settings.rulesPageId !== null;
  if (hasRules && !account.acceptRules) throw invalid('acceptRules', msg('rules.mustAccept'));
  const evades = await answerableOwnerOf(trx, site, account.email);
  const waits = evades !== null || (site.settings.registration === 'approval' && !invitation);
  const member = await storeMember(trx, site, account, {
    state: waits ? 'pending' : 'active',
    password_hash: account.hash,
    evades,
    invitation_id: invitation ? await takePlace(trx, site, invitation) : null,
    rules_accepted_at: hasRules ? Date.now() : null,
  });
  await recordEvent(trx, site, 'member.registered', { memberId: member.id });
  return member;
}

export async function acceptRules(trx: Trx, actor: Actor): Promise<void> {
  const member = signedIn(actor);
  if (actor.site.settings.rulesPageId === null) throw missing();
  await update(trx, 'members', member.id, { rules_accepted_at: Date.now() });
}

/** A blocked domain covers its subdomains, in Unicode or in its ASCII form. */
export function refuseBlockedDomain(site: Site, address: string): void {
  const domain = `.${domainToASCII(address.slice(address.lastIndexOf('@') + 1))}`;
  const blocked = site.settings.blockedDomains
    .split(/[\s,;]+/)
    .map((entry) => domainToASCII(entry.replace(/^[*@.]+/, '')));
  if (blocked.some((entry) => entry && domain.endsWith(`.${entry}`))) {
    throw invalid('email', msg('email.blockedDomain'));
  }
}

/** Staff vouch for the account, so it starts verified and is never held as new. */
export async function createMember(
  trx: Trx,
  actor: Actor,
  account: Account,
  role?: 'admin' | 'moderator',
): Promise<MemberRow> {
  authorize(actor, 'members');
  // It is stored as declined and then activated, so that undoing the creation leaves a declined account.
  const member = await storeMember(trx, actor.site, account, {
    state: 'declined',
    password_hash: account.hash,
    email_verified: 1,
    trusted: 1,
  });
  const action = await logAction(trx, actor, 'member.create', { memberId: member.id });
  await change(trx, action, [{ subject: 'members', ids: [member.id], values: { state: 'active' } }]);
  if (role) {
    const roleIds = actor.site.roles.filter((each) => each.builtin === role).map((each) => each.id);
    await setRoles(trx, actor, member.id, { roleIds, reason: '' });
  }
  return { ...member, state: 'active' };
}

export function createFirstAdmin(trx: Trx, site: Site, account: Account): Promise<MemberRow> {
  return createMember(trx, operator(site), account, 'admin');
}
