import type { z } from 'zod';

export type RefusalKind =
  'malformed' | 'invalid' | 'signed-out' | 'forbidden' | 'missing' | 'conflict' | 'too-large' | 'too-fast';

/** The forum says no, in words meant for the person who asked. `fields` puts messages beside form fields. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    message: string,
    readonly fields: Record<string, string> = {},
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

export const invalid = (field: string, message: string): Refusal =>
  new Refusal('invalid', message, { [field]: message });

export const forbidden = (message = 'You do not have permission to do that.'): Refusal =>
  new Refusal('forbidden', message);

export const conflict = (message: string): Refusal => new Refusal('conflict', message);

/** The same answer for what does not exist and what the actor may not see. */
export const missing = (what = 'page'): Refusal =>
  new Refusal('missing', `That ${what} does not exist, or is not open to you.`);

export function found<T>(row: T, what?: string): NonNullable<T> {
  if (row === undefined || row === null) throw missing(what);
  return row;
}

export function parse<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const fields: Record<string, string> = {};
  for (const { path, message } of result.error.issues) {
    const field = path.filter((part) => typeof part === 'string').join('.');
    // Our own messages are sentences. Zod's are fragments, which need the field's name.
    fields[field] ??= message.endsWith('.') ? message : `${field || 'Request'}: ${message}.`;
  }
  throw new Refusal('invalid', Object.values(fields).slice(0, 5).join(' '), fields);
}
