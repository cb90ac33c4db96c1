// The switch that holds everything from newcomers for some hours.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorizeEverywhere } from '../access/policy.ts';
import { blankable, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { conflict } from '../refusal.ts';
import { storeSettings } from '../site/site.ts';
import { isHoldingAll } from '../store/newcomers.ts';
import { HOUR } from '../time.ts';

export const holdInput = z.object({
  hours: whole(0, 7 * 24).meta({ description: 'From now. 0 ends the hold. What was held stays in the queue.' }),
  seenUntil: blankable(whole(0, 8e15)).meta({
    description:
      'The end of the hold that was seen, in milliseconds, or 0 for none. If it has changed, nothing is done.',
  }),
  reason,
});

export async function holdNewcomers(
  trx: Trx,
  actor: Actor,
  { hours, seenUntil, reason }: z.output<typeof holdInput>,
): Promise<ActionRow> {
  authorizeEverywhere(actor, 'moderate');
  if (seenUntil !== undefined && isHoldingAll(actor.site) && actor.site.settings.holdAllUntil !== seenUntil) {
    throw conflict(msg('hold.changedSince'));
  }
  await storeSettings(trx, { holdAllUntil: hours ? Date.now() + hours * HOUR : 0 });
  return logAction(trx, actor, 'newcomers.hold', { reason, details: { hours } });
}
