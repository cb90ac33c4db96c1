// Words spelled out with separators: "d a r n", "d.a.r.n", "d - a - r - n".
import { APOSTROPHE, spell } from './edges.ts';
import { codeOf, type Glyph } from './glyph.ts';

type Glyphs = readonly Glyph[];
type Direction = 1 | -1;

const SEPARATORS = new Set(Array.from(' .,-_*/\\|~·•・—', codeOf));
const WIDEST_GAP = 3;
const ONE_LETTER_WORDS = new Set(Array.from('aiuyавия', codeOf));

/** Whether the glyph at `at` only separates two letters of a spelled-out word. */
export function isGap(glyphs: Glyphs, at: number): boolean {
  if (!isSeparator(glyphs[at])) return false;
  const left = across(glyphs, at, -1);
  if (!isAlone(glyphs, left) && glyphs[left]?.kind !== 'unspaced') return false;
  const right = across(glyphs, at, 1);
  if (right - left - 1 > WIDEST_GAP) return false;
  if (glyphs[left]?.kind === 'unspaced' && glyphs[right]?.kind === 'unspaced') {
    // In running Chinese a space or a comma ends a clause, but any other separator is a disguise.
    if (!/[ ,・—]/.test(spell(glyphs, left + 1, right))) return true;
  }
  return isAlone(glyphs, left) && isAlone(glyphs, right);
}

/** Whether the spelling runs on past the match, as "c l a s s" and "h e l l o" do. */
export function isPartOfLongerSpelling(glyphs: Glyphs, from: number, to: number): boolean {
  return runsOn(glyphs, from, -1) || runsOn(glyphs, to - 1, 1);
}

function runsOn(glyphs: Glyphs, edge: number, outward: Direction): boolean {
  if (glyphs[edge]?.kind === 'unspaced') return false;
  const gap = gapBeside(glyphs, edge, outward);
  if (gap === '' || gap !== gapBeside(glyphs, edge, outward === 1 ? -1 : 1)) return false;
  const neighbour = across(glyphs, edge, outward);
  if (glyphs[neighbour]?.kind !== 'letter') return false;
  // "what a d a r n shame": a last letter that is a word of its own may be just that.
  const isWord = gap === ' ' && ONE_LETTER_WORDS.has(glyphs[neighbour].code);
  return !isWord || gapBeside(glyphs, neighbour, outward) === gap;
}

/** The separators between the letter at `at` and the next one of its spelling, or ''. */
function gapBeside(glyphs: Glyphs, at: number, direction: Direction): string {
  if (!isGap(glyphs, at + direction)) return '';
  const other = across(glyphs, at, direction);
  return spell(glyphs, Math.min(at, other) + 1, Math.max(at, other));
}

/** The nearest position in that direction that holds no separator, looking no further than a gap is wide. */
function across(glyphs: Glyphs, from: number, direction: Direction): number {
  let at = from + direction;
  while (Math.abs(at - from) <= WIDEST_GAP && isSeparator(glyphs[at])) at += direction;
  return at;
}

/** A letter, or a stand-in for one, with no other letter touching it. The s of "it's" is not alone. */
function isAlone(glyphs: Glyphs, at: number): boolean {
  const glyph = glyphs[at];
  if (!glyph) return false;
  const [before, after] = [glyphs[at - 1], glyphs[at + 1]];
  if (glyph.kind === 'unspaced') return before?.kind !== 'unspaced' && after?.kind !== 'unspaced';
  if (before?.joins || after?.joins || (before?.code === APOSTROPHE && glyphs[at - 2]?.joins)) return false;
  return glyph.joins || glyph.standsFor.length > 0;
}

export function isSeparator(glyph: Glyph | undefined): boolean {
  return glyph !== undefined && SEPARATORS.has(glyph.code);
}
