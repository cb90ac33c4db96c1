// Between Zod, whose issues have strings, and our messages.

import type { z } from 'zod';
import type { Value } from '../text/messages/message.ts';
import { Message, msg } from '../text/messages/message.ts';

/** A message in the form that a schema takes as its `error`. */
export function asIssue(message: Message): string {
  return JSON.stringify(message);
}

export function messageOf(issue: z.core.$ZodIssue, field: string): Message {
  if (issue.message.startsWith('{"key":')) return revived(JSON.parse(issue.message));
  const problem = standardProblem(issue);
  return field ? msg('invalid.field', { field, problem }) : msg('invalid.request', { problem });
}

function revived({ key, values }: Message): Message {
  const revive = (value: Value): Value =>
    Array.isArray(value)
      ? (value.map(revive) as Value)
      : value && typeof value === 'object'
        ? revived(value as Message)
        : value;
  return new Message(key, Object.fromEntries(Object.entries(values).map(([name, value]) => [name, revive(value)])));
}

/** For a schema with no message of its own. Forms seldom get this far, so these speak to programmers. */
function standardProblem(issue: z.core.$ZodIssue): Message {
  switch (issue.code) {
    case 'invalid_type':
      return msg('invalid.type', { expected: issue.expected, received: typeName(issue.input) });
    case 'invalid_value':
      return msg('invalid.option', { options: issue.values.map(quoted).join('|') });
    case 'too_big':
      return msg('invalid.tooBig', { type: issue.origin, limit: `${issue.inclusive ? '<=' : '<'}${issue.maximum}` });
    case 'too_small':
      return msg('invalid.tooSmall', { type: issue.origin, limit: `${issue.inclusive ? '>=' : '>'}${issue.minimum}` });
    case 'unrecognized_keys':
      return msg('invalid.keys', { count: issue.keys.length, keys: issue.keys.map(quoted) });
    default:
      return msg('invalid.input');
  }
}

const quoted = (value: unknown): string => `"${String(value)}"`;

function typeName(value: unknown): string {
  if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  return Array.isArray(value) ? 'array' : typeof value;
}
