import type { MemberRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Occasion } from '../site/job-queue.ts';
export type MailPreference = Extract<keyof MemberRow, `mail_${string}`>;

export const PREFERENCE: Record<Occasion['kind'], MailPreference> = {
  reply: 'mail_replies',
  mention: 'mail_mentions',
  follow: 'mail_follows',
  answer: 'mail_replies',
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
  mail_messages: msg('mailAbout.messages'),
  mail_moderation: msg('mailAbout.moderation'),
  mail_queue: msg('mailAbout.queue'),
};
