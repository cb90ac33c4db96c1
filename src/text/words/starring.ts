// Words with letters starred out: "d*rn", "d**n". Stars also multiply, and mark emphasis in plain text.
import type { Glyph } from './glyph.ts';
import { ASTERISK } from './pattern.ts';

type Glyphs = readonly Glyph[];

/** Each star multiplies the patterns to follow, and a word with more of them cannot be read anyway. */
const LONGEST_RUN = 3;

/** Whether the glyph at `at` is a star that may stand for a letter. At a word's edge, it is emphasis. */
export function hidesLetter(glyphs: Glyphs, at: number): boolean {
  if (!isStar(glyphs[at])) return false;
  const [left, right] = [beyondStars(glyphs, at, -1), beyondStars(glyphs, at, 1)];
  return right - left - 1 <= LONGEST_RUN && glyphs[left]?.joins === true && glyphs[right]?.kind === 'letter';
}

/** A word that follows a star is in emphasis (**b**old) or in a formula, and its own stars hide nothing. */
export function followsStar(glyphs: Glyphs, from: number): boolean {
  return isStar(glyphs[from - 1]);
}

/** Whether a match with starred letters is a word, and not a part of one, or a product such as d*n or d*n2. */
export function isStarredWord(glyphs: Glyphs, from: number, to: number): boolean {
  if (isStar(glyphs[to - 1]) || to - from < 4) return false;
  return !isStar(glyphs[from + 1]) || glyphs[from + 3]?.kind === 'letter' || isStar(glyphs[from + 2]);
}

function beyondStars(glyphs: Glyphs, from: number, direction: 1 | -1): number {
  let at = from + direction;
  while (Math.abs(at - from) <= LONGEST_RUN && isStar(glyphs[at])) at += direction;
  return at;
}

function isStar(glyph: Glyph | undefined): boolean {
  return glyph?.code === ASTERISK;
}
