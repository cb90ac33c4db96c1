// A form has a poll as flat fields, with its options on the lines of one. Commands take it as the API does.

import { z } from 'zod';
import type { PollRow } from '../../db/rows.ts';
import { type Actor, zoneOf } from '../../forum/access/actor.ts';
import { linesOf } from '../../forum/store/polls.ts';
import { momentField } from '../../forum/time.ts';
import { pollInput } from '../../forum/writing/polls.ts';
import type { FormValues } from './stale.ts';

export function withPollFields<S extends z.ZodType>(schema: S) {
  return z.preprocess((input) => ({ ...(input as object), poll: pollIn(input as Record<string, unknown>) }), schema);
}

function pollIn(form: Record<string, unknown>): object | null | undefined {
  if (form['poll.options'] === undefined) return undefined;
  const options = String(form['poll.options'])
    .split(/[\r\n]+/)
    .filter((option) => option.trim());
  if (options.length === 0 && !String(form['poll.question'] ?? '').trim()) return null;
  const fields = Object.keys(pollInput.shape).map((name) => [name, form[`poll.${name}`]]);
  return { ...Object.fromEntries(fields), options };
}

export function pollValuesOf(actor: Actor, poll: PollRow | undefined): FormValues {
  const [question = '', ...options] = linesOf(poll?.wording ?? null);
  return {
    'poll.question': question,
    'poll.options': options.join('\n'),
    'poll.multiple': poll?.multiple === 1,
    'poll.named': poll?.named === 1,
    'poll.results': poll?.results ?? 'always',
    'poll.closesAt': momentField(poll?.closes_at, zoneOf(actor)),
  };
}
