// What the index stores. A token is 3 to 26 ASCII letters and digits and never an English word, so FTS5 and
// FULLTEXT take it whole whatever their own ideas of length, stop words and scripts.
// Changing what a text turns into makes every stored entry out of date, until the index is rebuilt.
import { hash } from 'node:crypto';
import type { SearchQuery } from './query.ts';
import { foldedWords } from './words.ts';

/** What a post's tokens must satisfy. Each phrase is a run of tokens with a space at either end. */
export interface Pattern {
  required: string[];
  forbidden: string[];
  /** Tokens that every match holds, by which the index can find it. */
  keys: string[];
}

const SHORT_WORD = 4;
const PAIR_TOKENS = 36 ** 3;
const MAX_KEYS = 32;

/** The title is there twice: as plain words, and marked as a title's, which also keeps phrases from running on. */
export function tokensOf(title: string | null, text: string): string {
  const [heading, body] = [foldedWords(title ?? ''), foldedWords(text)];
  const [headingTokens, headingPairs] = [heading.map(wordToken), pairTokens(heading)];
  const pairs = new Set([...headingPairs, ...headingPairs.map(inTitle), ...pairTokens(body)]);
  return spaced([...headingTokens, ...headingTokens.map(inTitle), ...body.map(wordToken), ...pairs]);
}

/** With `title`, the wanted terms must all be in the title. The unwanted ones may be nowhere in either case. */
export function patternOf(
  { wanted, unwanted }: Pick<SearchQuery, 'wanted' | 'unwanted'>,
  within: 'post' | 'title' = 'post',
): Pattern {
  const placed = (tokens: string[]): string[] => (within === 'title' ? tokens.map(inTitle) : tokens);
  const pairs = wanted.flatMap((term) => pairTokens(term.words));
  const longestFirst = wanted.flatMap((term) => term.words).sort((a, b) => b.length - a.length);
  return {
    required: wanted.map((term) => spaced(placed(term.words.map(wordToken)))),
    forbidden: unwanted.map((term) => phraseOf(term.words)),
    keys: placed([...new Set([...pairs.slice(0, MAX_KEYS / 2), ...longestFirst.map(wordToken)])].slice(0, MAX_KEYS)),
  };
}

export function phraseOf(words: string[]): string {
  return spaced(words.map(wordToken));
}

export function satisfies(tokens: string, { required, forbidden }: Pattern): boolean {
  return required.every((phrase) => tokens.includes(phrase)) && !forbidden.some((phrase) => tokens.includes(phrase));
}

const spaced = (tokens: string[]): string => ` ${tokens.join(' ')} `;

function wordToken(word: string): string {
  if (word.length === 1) return `q${word.charCodeAt(0).toString(36)}`;
  if (/^[a-z0-9]{2,24}$/.test(word)) return `z${word}`;
  return `x${Number.parseInt(hash('sha256', word).slice(0, 13), 16).toString(36)}`;
}

const inTitle = (token: string): string => `t${token}`;

/**
 * Short words are common, and so no help in finding "to be or not to be" or a Thai word, but two in a row are
 * rare. A pair only suggests posts to check, so pairs may share a token, which keeps the dictionary small.
 */
function pairTokens(words: string[]): string[] {
  const tokens: string[] = [];
  let previous = '';
  for (const word of words) {
    const short = word.length <= SHORT_WORD;
    if (previous && short)
      tokens.push(`j${(fnv1a(`${previous} ${word}`) % PAIR_TOKENS).toString(36).padStart(3, '0')}`);
    previous = short ? word : '';
  }
  return tokens;
}

function fnv1a(text: string): number {
  let state = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193);
  return state >>> 0;
}
