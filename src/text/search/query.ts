import { foldedWords } from './words.ts';

export const MAX_QUERY_LENGTH = 1000;
export const MAX_TERMS = 16;

/** Words that must stand together and in order: one word, a quoted phrase, or something like `e-mail` or `東京`. */
export interface Term {
  typed: string;
  words: string[];
}

export interface SearchQuery {
  wanted: Term[];
  unwanted: Term[];
  /** Whether something beyond the limits was left out. */
  shortened: boolean;
}

const QUOTES = '"“”„‟＂«»「」『』';
// A minus excludes only at the start of a term, and a quote that is never closed runs to the end.
const TERM = new RegExp(`((?<!\\S)-(?!-))?(?:[${QUOTES}]([^${QUOTES}]*)[${QUOTES}]?|([^\\s、，。${QUOTES}]+))`, 'g');

/** Any text is a query. Signs that mean nothing here only separate words. */
export function parseQuery(text: string): SearchQuery {
  const terms = new Map<string, Term & { excluded: boolean }>();
  for (const [, minus = '', quoted, bare] of text.slice(0, MAX_QUERY_LENGTH).matchAll(TERM)) {
    const typed = quoted ?? bare ?? '';
    const words = foldedWords(typed);
    if (words.length > 0) terms.set(minus + words.join(' '), { typed, words, excluded: minus !== '' });
  }
  const kept = [...terms.values()].slice(0, MAX_TERMS);
  return {
    wanted: kept.filter((term) => !term.excluded),
    unwanted: kept.filter((term) => term.excluded),
    shortened: text.length > MAX_QUERY_LENGTH || terms.size > MAX_TERMS,
  };
}
