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
  const link = String(values.link);
  return { ...values, ...TAGS, link: element('a', ` href="${escapeHtml(link.startsWith('/') ? base + link : link)}"`) };
}

export function t(this: Scope, key: MessageKey, values: Record<string, unknown> = {}): string | Markup {
  const language = this.lookup('language');
  const parts = language.parts(
    key,
    language.catalog[key].includes('<') ? withTags(values, this.lookup('base')) : values,
  );
  const [first] = parts;
  // Plain text stays a string, which Nunjucks escapes wherever it ends up.
  return parts.length === 1 && typeof first === 'string' ? first : new SafeString(htmlOf(parts));
}

function timeElement(wordedAs: (time: number, zone: string) => Message) {
  return function (this: Scope, time: number): Markup {
    const [{ word }, zone] = [this.lookup('language'), this.lookup('zone')];
    const [title, text] = [word(momentMessage(time, zone)), word(wordedAs(time, zone))];
    return new SafeString(
      `<time datetime="${new Date(time).toISOString()}" title="${escapeHtml(title)}">${escapeHtml(text)}</time>`,
    );
  };
}

export const wordingFilters = {
  figure(this: Scope, n: number): string {
    return this.lookup('language').figure(n);
  },
  age: timeElement(ageMessage),
  date: timeElement(dateMessage),
  moment: timeElement(momentMessage),
  /** A date as plain text. */
  day(this: Scope, time: number): string {
    return this.lookup('language').word(dateMessage(time, this.lookup('zone')));
  },
};
