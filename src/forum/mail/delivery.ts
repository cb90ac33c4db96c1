import type { MemberRow } from '../../db/rows.ts';
import type { Forum } from '../site/forum.ts';
import type { Letter } from '../site/job-queue.ts';
import { compose } from './letters.ts';

const TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 20_000 };

/** Sends one letter of the outbox. A crash right after sending can send it twice, but never loses it. */
export async function deliver(forum: Forum, memberId: number | null, letter: Letter): Promise<void> {
  const { smtpUrl, mailFrom, address } = forum.config;
  if (!smtpUrl) throw new Error('SMTP_URL is not set.');
  const site = await forum.site();
  const member: MemberRow | undefined = await forum.db('members').where({ id: memberId }).first();
  const mail = member?.email ? await compose(forum, site, member, letter) : null;
  if (!mail || !member?.email) return;

  const url = new URL(smtpUrl);
  for (const [name, ms] of Object.entries(TIMEOUTS))
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(ms));
  // A relay on this machine rarely has a certificate for its loopback name, and the mail crosses no network.
  if (
    url.protocol === 'smtp:' &&
    /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname) &&
    !url.searchParams.has('requireTLS')
  ) {
    url.searchParams.set('ignoreTLS', 'true');
  }
  const { createTransport } = await import('nodemailer');
  const host = new URL(address.origin).hostname;
  await createTransport(url.href).sendMail({
    from: mailFrom ?? {
      name: site.settings.name,
      address: `forum@${/[a-z]/i.test(host) && host.includes('.') ? host : 'localhost.localdomain'}`,
    },
    to: { name: '', address: mail.to ?? member.email },
    subject: mail.subject,
    text: mail.text,
    headers: {
      'Auto-Submitted': 'auto-generated',
      ...(mail.unsubscribeUrl && {
        'List-Unsubscribe': { prepared: true, value: `<${mail.unsubscribeUrl}>` },
        'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
      }),
    },
  });
}

/** The server refused the recipient for good. A refused login is the operator's to mend, so that is retried. */
export function isUndeliverable(error: unknown): boolean {
  const { responseCode = 0, command } = error as { responseCode?: number; command?: string };
  return responseCode >= 500 && (command === 'RCPT TO' || command === 'DATA');
}
