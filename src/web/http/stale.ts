// A form that edits something carries, as `_seen`, what its fields held when it was opened. When it comes back, each
// field that its sender left alone takes the value that it has by then, so that nobody's newer change is undone.

import { z } from 'zod';
import { digest, distinct } from '../../db/queries.ts';
import { checkbox } from '../../forum/fields.ts';
import { parse, Refusal } from '../../forum/refusal.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Ctx } from './context.ts';

type Value = string | number | boolean | null | undefined | readonly (string | number)[];

/** As a form shows them. A checkbox is a boolean, and a group of them is a list. */
export type FormValues = Record<string, Value>;

const textOf = (value: unknown): string =>
  String(value ?? '')
    .replace(/\r\n?/g, '\n')
    .trim();
const listOf = (value: unknown): string[] => [value ?? []].flat().map(String);
const hashOf = (value: unknown): string => digest(textOf(value)).slice(0, 12);

const seenInput = z.record(z.string(), z.union([z.string(), z.boolean(), z.array(z.string())]));

export function withSeen<T extends FormValues>(values: T): T & { _seen: string } {
  const seen = Object.entries(values).map(([name, value]) => {
    if (typeof value === 'boolean') return [name, value];
    return [name, Array.isArray(value) ? listOf(value) : hashOf(value)];
  });
  return { ...values, _seen: JSON.stringify(Object.fromEntries(seen)) };
}

/** The sender and someone else changed the same field. The form comes back with both, and can then be saved. */
export class Overtaken extends Refusal {
  constructor(
    detail: Message,
    readonly form: Record<string, unknown>,
    readonly newer: Record<string, string>,
  ) {
    const beside = msg('stale.field');
    super('conflict', detail, Object.fromEntries(Object.keys(newer).map((name) => [name, beside])));
  }
}

/** Like `bodyOf`. Read `current` in the transaction that saves. A form without `_seen` is taken as it is. */
export function mergedBodyOf<S extends z.ZodType>(
  ctx: Ctx,
  schema: S,
  current: FormValues,
  detail = msg('stale.form'),
): z.output<S> {
  const seen = seenIn(ctx);
  const merged = { ...ctx.input };
  const newer: Record<string, string> = {};
  for (const [name, now] of Object.entries(current)) {
    const [then, typed] = [seen[name], ctx.input[name]];
    if (then === undefined) continue;
    if (Array.isArray(then)) merged[name] = mergeLists(then, listOf(typed), listOf(now));
    else if (typeof then === 'boolean') merged[name] = checkbox.safeParse(typed).data === then ? now : !then;
    else if (hashOf(now) === then) continue;
    else if (hashOf(typed) === then) merged[name] = String(now ?? '');
    else if (textOf(typed) !== textOf(now)) newer[name] = textOf(now);
  }
  if (Object.keys(newer).length > 0) throw new Overtaken(detail, { ...merged, _seen: withSeen(current)._seen }, newer);
  return parse(schema, merged);
}

/** What is there now, with the sender's additions and without their removals. */
function mergeLists(then: string[], typed: string[], now: string[]): string[] {
  const kept = now.filter((item) => typed.includes(item) || !then.includes(item));
  return distinct([...kept, ...typed.filter((item) => !then.includes(item))]);
}

function seenIn(ctx: Ctx): z.output<typeof seenInput> {
  try {
    return seenInput.parse(JSON.parse(String(ctx.input._seen)));
  } catch {
    return {};
  }
}
