import { z } from 'zod';
import { msg } from '../../text/messages/message.ts';
import { checkbox, line, optionalLine, optionalProse } from '../fields.ts';
import { asIssue } from '../schema-errors.ts';
import { isTimeZone } from '../time.ts';

export const DEFAULT_ACCENT = '#0b6b5d';

export const timeZone = z
  .string()
  .max(64)
  .refine(isTimeZone, asIssue(msg('field.timeZone')));

export const settingsInput = z.object({
  name: line(msg('noun.forumName'), 60).default('Folkmoot'),
  description: optionalLine(msg('noun.description'), 200),
  accent: z
    .string()
    .regex(/^#[0-9a-f]{6}$/i, asIssue(msg('settings.badColour')))
    .default(DEFAULT_ACCENT),
  timeZone: timeZone.default('UTC'),
  registration: z.enum(['open', 'approval', 'closed']).default('open'),
  blockedDomains: optionalProse(msg('noun.domains'), 20_000),
  question: optionalLine(msg('noun.question'), 200),
  answers: optionalLine(msg('noun.answers'), 200),
  holdNewMembers: z.enum(['never', 'links', 'always']).default('links'),
  publicLog: checkbox,
  staffTwoFactor: checkbox,
});

export const storedSettings = settingsInput.extend({
  logoKey: z.string().nullable().default(null),
  sampleCategoryId: z.number().nullable().default(null),
});

export type Settings = z.output<typeof storedSettings>;
