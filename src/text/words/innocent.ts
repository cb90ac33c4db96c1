// Most words of most posts have been met before, and begin no match. Remembering them spares walking the trie.
import type { Reading } from './reading.ts';

const MOST_WORDS = 40_000;
const LONGEST = 24;

export type InnocentWords = Set<string>;

/**
 * The word that starts at this glyph, if its neighbours can have no bearing on it: two or more ASCII letters
 * between spaces, in a text with no other script that they could pass for.
 */
export function loneWordAt({ text, glyphs, starts, international }: Reading, at: number): string | undefined {
  if (international || (at > 0 && glyphs[at - 1]?.kind !== 'space')) return undefined;
  const start = starts[at] as number;
  let end = start;
  while (isAsciiLetter(text.charCodeAt(end))) end++;
  const length = end - start;
  return length >= 2 && length <= LONGEST && glyphs[at + length]?.kind === 'space' && starts[at + length] === end
    ? text.slice(start, end)
    : undefined;
}

export function remember(words: InnocentWords, word: string): void {
  if (words.size === MOST_WORDS) words.clear();
  // A slice would keep its whole post in memory.
  words.add([...word].join(''));
}

function isAsciiLetter(code: number): boolean {
  return (code | 32) >= 97 && (code | 32) <= 122;
}
