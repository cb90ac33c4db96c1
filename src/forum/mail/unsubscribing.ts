import type { Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { missing } from '../refusal.ts';
import { seal, unseal } from '../site/signatures.ts';
import { absoluteUrl, type Site } from '../site/site.ts';
import type { MailPreference } from './preferences.ts';

export function unsubscribeUrl(site: Site, member: MemberRow, preference: MailPreference): string {
  return absoluteUrl(site, `/unsubscribe/${seal(site, 'unsubscribe', `${member.id}-${preference}`)}`);
}

export function subscriptionOf(site: Site, token: string): { memberId: number; preference: MailPreference } {
  const [id, preference] = unseal(site, 'unsubscribe', token)?.split('-') ?? [];
  if (!preference) throw missing();
  return { memberId: Number(id), preference: preference as MailPreference };
}

/** The signed link is all the authority it needs: it must work from a mail program, with no sign-in. */
export async function unsubscribe(trx: Trx, site: Site, token: string): Promise<void> {
  const { memberId, preference } = subscriptionOf(site, token);
  await trx('members').where({ id: memberId }).update(preference, 0);
}
