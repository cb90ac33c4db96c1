// The mail that a member gets about their own account.

import type { Trx } from '../../db/connection.ts';
import { sendMail } from '../mail/outbox.ts';
import type { Listener } from '../site/events.ts';
import type { Letter } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';

function mailing(letter: Letter) {
  return (trx: Trx, site: Site, events: { memberId: number }[]): Promise<void> => {
    const memberIds = events.map((event) => event.memberId);
    return sendMail(trx, site, memberIds, letter);
  };
}

export const accountListener: Listener = {
  'member.registered': mailing({ about: 'welcome' }),
  async 'email.changeRequested'(trx, site, events) {
    for (const { member } of events) {
      if (member.email) await sendMail(trx, site, [member.id], { about: 'warning', to: member.email });
      await sendMail(trx, site, [member.id], { about: 'verification' });
    }
  },
  'verification.requested': mailing({ about: 'verification' }),
  'reset.requested': mailing({ about: 'reset' }),
};
