// Confirming and changing a member's email address.

import type { Db, Trx } from '../../db/connection.ts';
import { update } from '../../db/queries.ts';
import type { Flag, MemberRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { actorOf, signedIn } from '../access/actor.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { claiming, emailColumns } from '../store/members.ts';
import { isNewcomer } from '../store/newcomers.ts';
import type { Confirmed } from './credentials.ts';
import { staleLink } from './credentials.ts';
import { answerableOwnerOf, markSuspended } from './evasion.ts';
import { refuseBlockedDomain } from './registration.ts';
import { ownerOfToken, redeemToken, revokeTokens } from './tokens.ts';

/**
 * Where the forum sends mail, the old address stays in force until the new one is confirmed. Asking for the present
 * address calls a change off. Says whether one now waits.
 */
export async function changeEmail(trx: Trx, { site, member }: Confirmed, address: string): Promise<boolean> {
  if (address === member.email) {
    await update(trx, 'members', member.id, { pending_email: null });
    return false;
  }
  refuseBlockedDomain(site, address);
  if (!site.config.smtpUrl) {
    await storeEmail(trx, site, member, address, 0);
    return false;
  }
  await emailColumns(trx, address, member.id);
  await update(trx, 'members', member.id, { pending_email: address });
  await recordEvent(trx, site, 'email.changeRequested', { member });
  return true;
}

async function storeEmail(trx: Trx, site: Site, member: MemberRow, address: string, verified: Flag): Promise<void> {
  const columns = await emailColumns(trx, address, member.id);
  await markSuspended(trx, site, [member.id]);
  await claiming(update(trx, 'members', member.id, { ...columns, email_verified: verified, pending_email: null }));
  await markSuspended(trx, site, [member.id]);
  await revokeTokens(trx, member.id, 'verify', 'reset');
  // A newcomer waits, as if they had registered with this address.
  const evades = await answerableOwnerOf(trx, site, address, member.id);
  if (evades && evades !== member.evades && (await isNewcomer(trx, actorOf(site, member)))) {
    await update(trx, 'members', member.id, { state: 'pending', evades });
  }
}

export async function requestVerification(trx: Trx, actor: Actor): Promise<void> {
  await recordEvent(trx, actor.site, 'verification.requested', { memberId: signedIn(actor).id });
}

/** A link for a new address carries that address as its label, and is good only while the member still wants it. */
export async function ownerOfVerification(db: Db, token: string): Promise<{ member: MemberRow; changeTo: string }> {
  const owner = await ownerOfToken(db, 'verify', token);
  if (!owner || (owner.label && owner.label !== owner.pending_email)) throw staleLink();
  return { member: owner, changeTo: owner.label };
}

export async function verifyEmail(trx: Trx, site: Site, token: string): Promise<void> {
  const { member, changeTo } = await ownerOfVerification(trx, token);
  if (!(await redeemToken(trx, 'verify', token))) throw staleLink();
  await (changeTo
    ? storeEmail(trx, site, member, changeTo, 1)
    : update(trx, 'members', member.id, { email_verified: 1 }));
}
