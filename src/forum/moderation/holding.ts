// The switch that holds everything from newcomers for some hours.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorizeEverywhere } from '../access/policy.ts';
import { reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { storeSettings } from '../site/site.ts';
import { HOUR } from '../time.ts';

export const holdInput = z.object({
  hours: whole(0, 7 * 24).meta({ description: 'From now. 0 ends the hold. What was held stays in the queue.' }),
  reason,
});

export async function holdNewcomers(
  trx: Trx,
  actor: Actor,
  { hours, reason }: z.output<typeof holdInput>,
): Promise<ActionRow> {
  authorizeEverywhere(actor, 'moderate');
  await storeSettings(trx, { holdAllUntil: hours ? Date.now() + hours * HOUR : 0 });
  return logAction(trx, actor, 'newcomers.hold', { reason, details: { hours } });
}
