// A conversation has unread marks of its own, so it only sends mail and adds nothing to the inbox.

import { sendMail } from '../mail/outbox.ts';
import type { Listener } from '../site/events.ts';
import { reachableMembers } from './notifications.ts';

export const conversationListener: Listener = {
  async 'conversation.unread'(trx, site, events) {
    for (const { conversationId, memberIds } of events) {
      const wanting = (await reachableMembers(trx, memberIds)).filter(
        (member) => member.email_verified && member.mail_messages,
      );
      await sendMail(
        trx,
        site,
        wanting.map(({ id }) => id),
        { about: 'conversation', conversationId },
      );
    }
  },
};
