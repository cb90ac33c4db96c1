import type { z } from 'zod';
import { ENGLISH } from '../text/messages/language.ts';
import { type Message, msg } from '../text/messages/message.ts';
import { messageOf } from './schema-errors.ts';

export type RefusalKind =
  'malformed' | 'invalid' | 'signed-out' | 'forbidden' | 'missing' | 'conflict' | 'too-large' | 'too-fast';

/** The forum says no, for a reason meant for the person who asked. `fields` puts messages beside form fields. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    readonly detail: Message,
    readonly fields: Record<string, Message> = {},
    readonly retryAfterSeconds?: number,
  ) {
    super(ENGLISH.word(detail));
  }
}

export const invalid = (field: string, detail: Message): Refusal => new Refusal('invalid', detail, { [field]: detail });

export const forbidden = (detail = msg('access.forbidden')): Refusal => new Refusal('forbidden', detail);

export const conflict = (detail: Message): Refusal => new Refusal('conflict', detail);

const MISSING = {
  page: msg('missing.page'),
  topic: msg('missing.topic'),
  post: msg('missing.post'),
  category: msg('missing.category'),
  member: msg('missing.member'),
  role: msg('missing.role'),
  action: msg('missing.action'),
  appeal: msg('missing.appeal'),
  notice: msg('missing.notice'),
  poll: msg('missing.poll'),
  conversation: msg('missing.conversation'),
  message: msg('missing.message'),
  file: msg('missing.file'),
  revision: msg('missing.revision'),
  rule: msg('missing.rule'),
  check: msg('missing.check'),
  tag: msg('missing.tag'),
  token: msg('missing.token'),
  image: msg('missing.image'),
  signIn: msg('missing.signIn'),
  invitation: msg('missing.invitation'),
  block: msg('missing.block'),
};

type Thing = keyof typeof MISSING;

/** The same answer for what does not exist and what the actor may not see. */
export const missing = (what: Thing = 'page'): Refusal => new Refusal('missing', MISSING[what]);

export function found<T>(row: T, what?: Thing): NonNullable<T> {
  if (row === undefined || row === null) throw missing(what);
  return row;
}

const MOST_IN_DETAIL = 5;

export function parse<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const fields: Record<string, Message> = {};
  for (const issue of result.error.issues) {
    const field = issue.path.filter((part) => typeof part === 'string').join('.');
    fields[field] ??= messageOf(issue, field);
  }
  throw new Refusal('invalid', Object.values(fields).slice(0, MOST_IN_DETAIL).reduce(oneAfterAnother), fields);
}

const oneAfterAnother = (first: Message, second: Message): Message => msg('common.sentences', { first, second });
