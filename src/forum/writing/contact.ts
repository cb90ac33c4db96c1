import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { blankable, prose } from '../fields.ts';
import { invalid } from '../refusal.ts';
import { email } from '../store/members.ts';
import { addReview } from './queueing.ts';
export const contactInput = z.object({ email: blankable(email), body: prose(msg('noun.message'), 5000) });

/** Open to guests and suspended members, who have no other way to reach the staff. */
export async function contactStaff(trx: Trx, { member }: Actor, input: z.output<typeof contactInput>): Promise<void> {
  const contact = input.email ?? member?.email;
  if (!contact) throw invalid('email', msg('contact.needsEmail'));
  await addReview(trx, { kind: 'contact', member_id: member?.id ?? null, contact, note: input.body });
}
