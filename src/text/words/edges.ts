import { CODE_POINTS, codeOf, type Glyph } from './glyph.ts';

type Glyphs = readonly Glyph[];

export const APOSTROPHE = codeOf("'");
const EXCLAMATION = codeOf('!');
const CLITIC = /^[a-z]{1,2}(?!\p{L})/u;
const SERIAL = /^(?:[a-f]*\d[a-f\d]*|[a-z]\d+)$/;

/** Whether one word may end, and another begin, just before `at`. */
export function isBoundary(glyphs: Glyphs, at: number): boolean {
  if (at === 0 || at === glyphs.length) return true;
  const glyph = glyphs[at] as Glyph;
  return glyph.kind !== 'mark' && !(glyph.joins && glyphs[at - 1]?.joins);
}

/** An apostrophe parts words (darn's, l'idiot), but "don't" holds no "don" and "it's" no "s". */
export function splitsContraction(glyphs: Glyphs, from: number, to: number): boolean {
  const startsInside = glyphs[from - 1]?.code === APOSTROPHE && glyphs[from - 2]?.joins === true;
  if (startsInside && CLITIC.test(spell(glyphs, from, from + 3))) return true;
  return glyphs[to]?.code === APOSTROPHE && /^n't(?![a-z])/.test(spell(glyphs, to - 1, to + 3));
}

/** A sign read as a letter belongs to the word it touches (cl@ss, a$$ume), and a final ! is punctuation. */
export function hasFalseEdge(glyphs: Glyphs, from: number, to: number): boolean {
  const [first, last] = [glyphs[from], glyphs[to - 1]];
  if (first?.kind === 'sign' && glyphs[from - 1]?.joins) return true;
  return last?.kind === 'sign' && (last.code === EXCLAMATION || glyphs[to]?.joins === true);
}

/** A number with a unit, such as 45s or 53x. */
export function isQuantity(glyphs: Glyphs, from: number, to: number): boolean {
  return to - from <= 8 && /^\$?\d{2,}[a-z]{1,2}$/.test(spell(glyphs, from, to));
}

/** A hash or a part number, such as a55b3f or T175. */
export function isSerial(glyphs: Glyphs, from: number, to: number): boolean {
  return to - from >= 4 && SERIAL.test(spell(glyphs, from, Math.min(to, from + 12)));
}

/** A word drawn in signs alone, such as @$$. */
export function isAllSigns(glyphs: Glyphs, from: number, to: number): boolean {
  return to - from >= 3 && to - from <= 8 && glyphs.slice(from, to).every((glyph) => glyph.kind === 'sign');
}

/** Whether the glyph repeats the one before, in a run of three or more. A mere double is another word. */
export function isStretch(glyphs: Glyphs, at: number): boolean {
  const code = glyphs[at]?.code;
  return at > 0 && glyphs[at - 1]?.code === code && (glyphs[at + 1]?.code === code || glyphs[at - 2]?.code === code);
}

export function spell(glyphs: Glyphs, from: number, to: number): string {
  return glyphs
    .slice(from, to)
    .map((glyph) => String.fromCodePoint(glyph.code % CODE_POINTS))
    .join('');
}
