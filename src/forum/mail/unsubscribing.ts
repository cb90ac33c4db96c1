import type { Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { missing } from '../refusal.ts';
import type { Occasion } from '../site/job-queue.ts';
import { seal, unseal } from '../site/signatures.ts';
import { absoluteUrl, type Site } from '../site/site.ts';

export type MailPreference = Extract<keyof MemberRow, `mail_${string}`>;

export const PREFERENCE: Record<Occasion['kind'], MailPreference> = {
  reply: 'mail_replies',
  mention: 'mail_mentions',
  follow: 'mail_follows',
  notice: 'mail_moderation',
  bystander: 'mail_moderation',
  appeal: 'mail_moderation',
  report: 'mail_moderation',
  approval: 'mail_moderation',
};

export const MAIL_ABOUT: Record<MailPreference, Message> = {
  mail_replies: msg('mailAbout.replies'),
  mail_mentions: msg('mailAbout.mentions'),
  mail_follows: msg('mailAbout.follows'),
  mail_moderation: msg('mailAbout.moderation'),
};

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
