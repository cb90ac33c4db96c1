import { transact } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import type { MessageKey, Values } from '../../text/messages/message.ts';
import { Message, msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { actorOf } from '../access/actor.ts';
import { resetLink } from '../accounts/credentials.ts';
import { issueToken } from '../accounts/tokens.ts';
import { firstNewMessage } from '../conversations/messages.ts';
import { inboxItemFor } from '../inbox/inbox.ts';
import { readNotice } from '../inbox/notices.ts';
import { overdueFor, sumOf } from '../review/backlog.ts';
import type { Shown } from '../site/censor.ts';
import type { Forum } from '../site/forum.ts';
import type { Letter, Occasion } from '../site/job-queue.ts';
import { absoluteUrl, type Site } from '../site/site.ts';
import { bylineOf } from '../store/byline.ts';
import { templatesIn } from '../templates.ts';
import { PREFERENCE } from './preferences.ts';
import { unsubscribeUrl } from './unsubscribing.ts';

// Mail is plain text, in which nothing needs escaping and nothing can run.
const templates = templatesIn('templates/mail', { autoescape: false });

export interface Composed {
  /** If not to the member's present address. */
  to?: string;
  subject: string;
  text: string;
  unsubscribeUrl?: string;
}

/** Null when there is no longer anything to say: the post is gone, or the member has opted out. */
export async function compose(forum: Forum, site: Site, member: MemberRow, letter: Letter): Promise<Composed | null> {
  const { name } = site.settings;
  const { language } = actorOf(site, member);
  const write = <T extends object>(subject: Message, template: string, data: T & Shown<T>): Composed => ({
    subject: language.word(subject),
    text: templates.render(`${template}.njk`, {
      ...wordAll(language, { ...data, to: bylineOf(site, member).name }),
      t: (key: MessageKey, values?: Values) => language.word(new Message(key, values)),
      forum: name,
      home: absoluteUrl(site, '/'),
    }),
  });

  if (letter.about === 'test') return write(msg('mail.test.subject', { forum: name }), 'test', {});
  if (letter.about === 'notification' || letter.about === 'conversation') {
    const item = await (letter.about === 'notification'
      ? notificationFor(forum, site, member, letter.notification)
      : conversationFor(forum, site, member, letter.conversationId));
    return (
      item && {
        ...write(msg('mail.notification.subject', { forum: name, headline: item.headline }), 'notification', item),
        unsubscribeUrl: item.unsubscribe,
      }
    );
  }
  if (letter.about === 'backlog') {
    const waiting = member.mail_queue ? await overdueFor(forum.db, actorOf(site, member)) : null;
    if (!waiting) return null;
    const subject = msg('mail.backlog.subject', { forum: name, count: sumOf(waiting).count });
    const unsubscribe = unsubscribeUrl(site, member, 'mail_queue');
    const data = { waiting, hours: site.settings.remindAfterHours, link: absoluteUrl(site, '/mod'), unsubscribe };
    return { ...write(subject, 'backlog', data), unsubscribeUrl: unsubscribe };
  }
  if (letter.about === 'warning') {
    const subject = msg('mail.addressChange.subject', { forum: name });
    const links = { reset: absoluteUrl(site, '/forgot'), contact: absoluteUrl(site, '/contact') };
    return { to: letter.to, ...write(subject, 'address-change', links) };
  }
  // Links are made at sending, so the outbox holds no secrets.
  if (letter.about === 'reset') {
    const link = await transact(forum.db, (trx) => resetLink(trx, site, member.id));
    return write(msg('mail.reset.subject', { forum: name }), 'reset', { link });
  }
  const welcome = letter.about === 'welcome';
  const to = (!welcome && member.pending_email) || undefined;
  const token = await transact(forum.db, (trx) => issueToken(trx, member.id, 'verify', { label: to }));
  const data = { welcome, pending: member.state === 'pending', link: absoluteUrl(site, `/verify/${token}`) };
  const subject = welcome
    ? msg('mail.welcome.subject', { forum: name })
    : msg('mail.verification.subject', { forum: name });
  return { to, ...write(subject, 'verification', data) };
}

async function notificationFor({ db }: Forum, site: Site, member: MemberRow, occasion: Occasion) {
  const preference = PREFERENCE[occasion.kind];
  const actor = actorOf(site, member);
  const item = member.email_verified && member[preference] ? await inboxItemFor(db, actor, occasion) : undefined;
  if (!item) return null;
  const notice =
    occasion.kind === 'notice' && occasion.action_id ? await readNotice(db, actor, occasion.action_id) : null;
  if (notice?.undone) return null;
  return {
    ...item,
    notice,
    link: absoluteUrl(site, item.url ?? '/inbox'),
    unsubscribe: unsubscribeUrl(site, member, preference),
  };
}

async function conversationFor({ db }: Forum, site: Site, member: MemberRow, conversationId: number) {
  const wanted = member.email_verified && member.mail_messages;
  const news = wanted ? await firstNewMessage(db, actorOf(site, member), conversationId) : null;
  return (
    news && {
      headline: msg('mail.conversation.headline', { name: news.author.name, title: news.conversation.title }),
      detail: news.excerpt,
      link: absoluteUrl(site, news.conversation.url),
      unsubscribe: unsubscribeUrl(site, member, 'mail_messages'),
    }
  );
}
