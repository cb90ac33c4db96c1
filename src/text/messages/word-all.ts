import type { Language } from './language.ts';
import { Message } from './message.ts';

export type Worded<T> = T extends Message ? string : T extends object ? { [Key in keyof T]: Worded<T[Key]> } : T;

/**
 * Words every message in `data`'s lists and objects, at any depth. Pages, API answers and mail pass through here on their way out.
 * Only the lists and objects that contain a message are copied, so cached data stays fit for every language.
 */
export function wordAll<T>(language: Language, data: T): Worded<T> {
  return walk(language, data) as Worded<T>;
}

function walk(language: Language, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Message) return language.word(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => walk(language, item));
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  let result = value as Record<string, unknown>;
  for (const name in value) {
    const field = result[name];
    const worded = typeof field === 'object' ? walk(language, field) : field;
    if (!Object.is(worded, field)) result = { ...result, [name]: worded };
  }
  return result;
}
