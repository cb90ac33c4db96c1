import { z } from 'zod';
import { checkbox, line, optionalLine, optionalProse } from '../fields.ts';
import { isTimeZone } from '../time.ts';

export const DEFAULT_ACCENT = '#0b6b5d';

export const timeZone = z.string().max(64).refine(isTimeZone, 'Choose a time zone from the list.');

export const settingsInput = z.object({
  name: line('forum name', 60).default('Folkmoot'),
  description: optionalLine('description', 200),
  accent: z
    .string()
    .regex(/^#[0-9a-f]{6}$/i, 'Write the colour as #rrggbb.')
    .default(DEFAULT_ACCENT),
  timeZone: timeZone.default('UTC'),
  registration: z.enum(['open', 'approval', 'closed']).default('open'),
  blockedDomains: optionalProse('list of domains', 20_000),
  question: optionalLine('question', 200),
  answers: optionalLine('list of answers', 200),
  holdNewMembers: z.enum(['never', 'links', 'always']).default('links'),
  publicLog: checkbox,
  staffTwoFactor: checkbox,
});

export const storedSettings = settingsInput.extend({
  logoKey: z.string().nullable().default(null),
  sampleCategoryId: z.number().nullable().default(null),
});

export type Settings = z.output<typeof storedSettings>;
