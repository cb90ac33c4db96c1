// What templates use to word things: `t`, and the filters for numbers and times.

import nunjucks from 'nunjucks';
import { ageMessage, dateMessage, momentMessage } from '../../forum/time.ts';
import type { Language } from '../../text/messages/language.ts';
import type { MessageKey } from '../../text/messages/message.ts';
import { type Message, PLAIN_TAGS } from '../../text/messages/message.ts';

type Markup = nunjucks.runtime.SafeString;

const { SafeString } = nunjucks.runtime;
const { escape: escapeHtml } = (nunjucks as unknown as { lib: { escape(text: string): string } }).lib;

/** Every template that words something is rendered with these. */
export interface Reader {
  language: Language;
  zone: string;
  base: string;
}

interface Scope {
  lookup<Name extends keyof Reader>(name: Name): Reader[Name];
}

/** A message's own text and its values are escaped. Only its tags, and values that are markup already, are not. */
function htmlOf(parts: unknown[]): string {
  return parts.map((part) => (part instanceof SafeString ? part.val : escapeHtml(String(part)))).join('');
}

function element(name: string, attributes = ''): (parts: unknown[]) => Markup {
  return (parts) => new SafeString(`<${name}${attributes}>${htmlOf(parts)}</${name}>`);
}

const TAGS = Object.fromEntries(PLAIN_TAGS.map((name) => [name, element(name)]));

/** `link` is where a message's `<link>` leads: a path within the forum, or a whole address. */
function withTags(values: Record<string, unknown>, base: string): Record<string, unknown> {
  const filled: Record<string, unknown> = Object.assign(Object.create(TAGS), values);
  const { link } = values;
  if (typeof link === 'string')
    filled.link = element('a', ` href="${escapeHtml(link.startsWith('/') ? base + link : link)}"`);
  return filled;
}

export function t(this: Scope, key: MessageKey, values: Record<string, unknown> = {}): string | Markup {
  const language = this.lookup('language');
  const fixed = language.fixed.get(key);
  if (fixed !== undefined) return fixed;
  const hasTags = language.catalog[key].includes('<');
  const parts = language.parts(key, hasTags ? withTags(values, this.lookup('base')) : values);
  const [first] = parts;
  // Plain text stays a string, which Nunjucks escapes wherever it ends up.
  return parts.length === 1 && typeof first === 'string' ? first : new SafeString(htmlOf(parts));
}

/** `textOf` gives null where the text is the date. */
function timeElement(textOf: (time: number, moment: string) => string | Message | null) {
  return function (this: Scope, time: number): Markup {
    const [{ word }, zone] = [this.lookup('language'), this.lookup('zone')];
    const date = word(dateMessage(time, zone));
    const moment = word(momentMessage(time, zone, date));
    const text = escapeHtml(word(textOf(time, moment) ?? date));
    return new SafeString(
      `<time datetime="${new Date(time).toISOString()}" title="${escapeHtml(moment)}">${text}</time>`,
    );
  };
}

export const wordingFilters = {
  figure(this: Scope, n: number): string {
    return this.lookup('language').figure(n);
  },
  age: timeElement((time) => ageMessage(time)),
  date: timeElement(() => null),
  moment: timeElement((_, moment) => moment),
  /** A date as plain text. */
  day(this: Scope, time: number): string {
    return this.lookup('language').word(dateMessage(time, this.lookup('zone')));
  },
};
