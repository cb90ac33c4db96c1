// The reasons that staff pick from, so that the same offence gets the same words.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorizeEverywhere } from '../access/policy.ts';
import { line } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { asIssue } from '../schema-errors.ts';
import type { Site } from '../site/site.ts';
import { storeSettings } from '../site/site.ts';

const MOST_REASONS = 50;

const UNTIL_EDITED = [
  msg('savedReason.spam'),
  msg('savedReason.rude'),
  msg('savedReason.offTopic'),
  msg('savedReason.duplicate'),
  msg('savedReason.personal'),
];

export function savedReasons({ settings, language }: Site): string[] {
  return settings.savedReasons ?? UNTIL_EDITED.map(language.word);
}

export const reasonsInput = z.object({
  reasons: z.preprocess(
    (value) => (typeof value === 'string' ? value.split('\n').filter((each) => each.trim()) : value),
    z
      .array(line(msg('noun.reason'), 500))
      .max(MOST_REASONS, asIssue(msg('savedReason.tooMany', { most: MOST_REASONS }))),
  ),
});

export async function saveReasons(trx: Trx, actor: Actor, input: z.output<typeof reasonsInput>): Promise<string[]> {
  authorizeEverywhere(actor, 'moderate');
  const reasons = distinct(input.reasons);
  await storeSettings(trx, { savedReasons: reasons });
  await logAction(trx, actor, 'reasons.edit');
  return reasons;
}
