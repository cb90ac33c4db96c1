import type { Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import type { Language } from '../../text/messages/language.ts';
import { msg } from '../../text/messages/message.ts';
import { Refusal } from '../refusal.ts';
import type { Role, Site } from '../site/site.ts';
import { loadSite, lockSite } from '../site/site.ts';

/** Whoever is asking: a guest, a member, or the operator at the command line. */
export interface Actor {
  site: Site;
  /** The one that they read. It is part of the key of whatever is cached as text. */
  language: Language;
  member: MemberRow | null;
  roles: Role[];
  /** False while a staff member is suspended or owes a second factor: they keep their roles, but cannot use them. */
  empowered: boolean;
  /** The request comes from a blocked network address. */
  blocked?: true;
}

export function guest(site: Site): Actor {
  return { site, language: site.language, member: null, roles: [], empowered: false };
}

export function actorOf(site: Site, member: MemberRow): Actor {
  const roles = member.state === 'pending' ? [] : rolesOf(site, member.id);
  return {
    site,
    language: site.language,
    member,
    roles,
    empowered: !isSuspended(member) && !owesSecondFactor(site, member),
  };
}

/** The command line and background jobs, which act as an admin without an account. */
export function operator(site: Site): Actor {
  return {
    site,
    language: site.language,
    member: null,
    roles: site.roles.filter((role) => role.builtin === 'admin'),
    empowered: true,
  };
}

/** The actor with the site as it is in this transaction, which then keeps other staff from changing it. */
export async function refreshed(trx: Trx, actor: Actor): Promise<Actor> {
  const { version } = await lockSite(trx);
  if (version === actor.site.version) return actor;
  const site = await loadSite(trx, actor.site, actor.site);
  return actor.member ? { ...actor, ...actorOf(site, actor.member) } : { ...actor, site };
}

export function rolesOf(site: Site, memberId: number): Role[] {
  return site.rolesByMember.get(memberId) ?? [];
}

export function isStaffRole(role: Role): boolean {
  return role.builtin === 'admin' || role.permissions.length > 0;
}

/** An account that awaits approval reads what a guest does. */
export function isApproved(actor: Actor): boolean {
  return actor.member !== null && actor.member.state !== 'pending';
}

export function isSuspended(member: Pick<MemberRow, 'suspended_until'>): boolean {
  return (member.suspended_until ?? 0) > Date.now();
}

export function owesSecondFactor(site: Site, member: MemberRow): boolean {
  return site.settings.staffTwoFactor && !member.totp_secret && rolesOf(site, member.id).some(isStaffRole);
}

export function signedIn(actor: Actor): MemberRow {
  if (!actor.member) throw new Refusal('signed-out', msg('access.signIn'));
  return actor.member;
}

export function zoneOf(actor: Actor): string {
  return actor.member?.time_zone ?? actor.site.settings.timeZone;
}
