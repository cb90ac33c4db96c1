// The settings that guard against spam and hostile members.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { checkbox } from '../fields.ts';
import { invalid } from '../refusal.ts';
import type { Defences } from '../site/settings.ts';
import { defencesInput } from '../site/settings.ts';
import { storeSettings } from '../site/site.ts';
import { changeSettings } from './settings.ts';

/** What an upgraded forum is offered. A new one gets the same from its migration. Keeping addresses and an age limit for undo are left to its admins. */
const RECOMMENDED = {
  firstDayTopics: 3,
  firstDayReplies: 10,
  holdRepeats: true,
  confirmFirst: true,
  hideAfterReports: 3,
  remindAfterHours: 24,
} satisfies Partial<Defences>;

export const defencesForm = defencesInput.extend({
  acceptAfresh: checkbox.meta({ description: 'Ask every member to accept the rules again.' }),
});

export function defencesOf(actor: Actor): Defences {
  authorize(actor, 'administer');
  return defencesInput.parse(actor.site.settings);
}

export async function editDefences(
  trx: Trx,
  actor: Actor,
  { acceptAfresh, ...input }: z.output<typeof defencesForm>,
): Promise<void> {
  authorize(actor, 'administer');
  const before = actor.site.settings;
  if (input.rulesPageId && !(await exists(trx('pages').where({ id: input.rulesPageId }))))
    throw invalid('rulesPageId', msg('missing.page'));
  const asksAgain = input.rulesPageId !== null && (acceptAfresh || input.rulesPageId !== before.rulesPageId);
  await storeSettings(trx, { defencesOffered: true });
  await changeSettings(trx, actor, { ...input, rulesSince: asksAgain ? Date.now() : before.rulesSince });
}

export const offerInput = z.object({ accept: checkbox });

export function answerOffer(trx: Trx, actor: Actor, { accept }: z.output<typeof offerInput>): Promise<void> {
  const current = defencesOf(actor);
  // What an admin has set meanwhile stays.
  const stillOff = Object.entries(RECOMMENDED).filter(([name]) => accept && !current[name as keyof Defences]);
  return editDefences(trx, actor, { ...current, ...Object.fromEntries(stillOff), acceptAfresh: false });
}
