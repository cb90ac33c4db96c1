import { type Formatters, IntlMessageFormat } from 'intl-messageformat';
import { LRUCache } from 'lru-cache';
import english from '../../../config/locales/en.json' with { type: 'json' };
import { Message, type MessageKey } from './message.ts';

export type Catalog = Record<MessageKey, string>;

export interface Language {
  /** Such as `en` or `pt-BR`. */
  tag: string;
  catalog: Catalog;
  /** The messages that are plain text as they stand. Most are, and they need no formatting. */
  fixed: ReadonlyMap<string, string>;
  /** A string is taken to be worded already. */
  word(text: string | Message): string;
  /** For markup: values that are objects, and whatever the functions given for tags return, stay parts of their own. */
  parts(key: MessageKey, values: Record<string, unknown>): unknown[];
  figure(n: number): string;
}

const ICU_SYNTAX = /[{<']/;

export function languageOf(tag: string, catalog: Catalog): Language {
  const formatters = formattersFor(tag);
  const enumeration = lazily(() => new Intl.ListFormat(tag, { type: 'unit' }));
  const fixed = new Map(Object.entries(catalog).filter(([, text]) => !ICU_SYNTAX.test(text)));
  // Parsed on first use, so that starting takes no longer as the catalog grows.
  const formats = new Map<MessageKey, IntlMessageFormat>();
  const recent = new LRUCache<string, string>({ max: 5000 });

  function formatOf(key: MessageKey): IntlMessageFormat {
    const known = formats.get(key);
    if (known) return known;
    const format = new IntlMessageFormat(catalog[key], tag, undefined, { formatters });
    formats.set(key, format);
    return format;
  }

  function asArgument(value: unknown): unknown {
    if (Array.isArray(value)) return enumeration().format(value.map(word));
    if (typeof value === 'boolean') return String(value);
    return value instanceof Message ? word(value) : value;
  }

  function fillIn(key: MessageKey, values: Record<string, unknown>): unknown {
    const filled: Record<string, unknown> = {};
    for (const name in values) {
      const value = values[name];
      // The build knows only the names of values. A template's misspelt variable shows here.
      if (value === undefined) throw new Error(`The message "${key}" got nothing for "${name}".`);
      filled[name] = asArgument(value);
    }
    return formatOf(key).format<unknown>(filled);
  }

  /** Counts and dates recur on every page, and the plural and number rules behind them are slow. */
  function fillInOrRecall(key: MessageKey, values: Record<string, unknown>): unknown {
    let call: string = key;
    for (const name in values) {
      const value = values[name];
      if (typeof value !== 'number' && typeof value !== 'boolean') return fillIn(key, values);
      call += ` ${name}=${value}`;
    }
    const known = recent.get(call);
    if (known !== undefined) return known;
    const worded = String(fillIn(key, values));
    recent.set(call, worded);
    return worded;
  }

  function word(text: string | Message): string {
    return typeof text === 'string' ? text : (fixed.get(text.key) ?? String(fillInOrRecall(text.key, text.values)));
  }

  return {
    tag,
    catalog,
    fixed,
    word,
    parts(key, values) {
      const worded = fillInOrRecall(key, values);
      return Array.isArray(worded) ? worded : [worded];
    },
    figure: (n) => formatters.getNumberFormat().format(n),
  };
}

/** The library's own serialise their options at every call to find a cached formatter, which costs more than the work. */
function formattersFor(tag: string): Formatters {
  const numbers = lazily(() => new Intl.NumberFormat(tag));
  const plurals = lazily(() => new Intl.PluralRules(tag));
  return {
    getNumberFormat: (_, options) =>
      options ? new Intl.NumberFormat(tag, options as Intl.NumberFormatOptions) : numbers(),
    getPluralRules: (_, options) => (options?.type === 'ordinal' ? new Intl.PluralRules(tag, options) : plurals()),
    getDateTimeFormat: (_, options) => new Intl.DateTimeFormat(tag, options),
  };
}

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** The catalog that has every message. The command line and the log always use it. */
export const ENGLISH = languageOf('en', english);
