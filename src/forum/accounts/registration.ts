import { domainToASCII } from 'node:url';
import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, operator } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { forbidden, invalid } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { email, name, storeMember } from '../store/members.ts';
import { type PasswordHash, password } from './passwords.ts';
import { setRoles } from './roles.ts';

export const accountInput = z.object({ name, email, password });

interface Account {
  name: string;
  email: string;
  hash: PasswordHash | null;
}

export function refuseIfClosed(site: Site): void {
  if (site.settings.registration === 'closed') throw forbidden(msg('register.closed'));
}

export async function register(trx: Trx, { site }: Actor, account: Account): Promise<MemberRow> {
  refuseIfClosed(site);
  refuseBlockedDomain(site, account.email);
  const state = site.settings.registration === 'approval' ? 'pending' : 'active';
  const member = await storeMember(trx, site, account, { state, password_hash: account.hash });
  await recordEvent(trx, site, 'member.registered', { memberId: member.id });
  return member;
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
