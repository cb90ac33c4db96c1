import type catalog from '../../../config/locales/en.json';

export type MessageKey = keyof typeof catalog;

/** What a message can be filled in with. A list is worded as an enumeration. */
export type Value = string | number | boolean | Message | readonly (string | Message)[];

export type Values = Readonly<Record<string, Value>>;

/** The tags that a message in a page may have, besides `<link>`, which takes a value. */
export const PLAIN_TAGS = ['b', 'bdi', 'code', 'mark'];

/** Text for a person, before it is known which language they read. */
export class Message {
  constructor(
    readonly key: MessageKey,
    readonly values: Values = {},
  ) {}

  /** Put into a string by mistake, it would otherwise show as "[object Object]". */
  toString(): never {
    throw new Error(`The message "${this.key}" was used as a string. Word it in a language first.`);
  }
}

/** Write the key and the names of the values out in the call: the build reads them there, and checks the catalog. */
export function msg(key: MessageKey, values?: Values): Message {
  return new Message(key, values);
}
