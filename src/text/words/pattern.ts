import { codeOf, type Glyph } from './glyph.ts';
import { read } from './reading.ts';
import type { MatchMode } from './rule.ts';

export const ASTERISK = codeOf('*');

/** A pattern folded just as texts are, trimmed, with each run of stars as one. */
export function patternGlyphs(pattern: string, mode: MatchMode): Glyph[] {
  const { glyphs } = read(pattern, mode);
  if (glyphs[0]?.kind === 'space') glyphs.shift();
  if (glyphs.at(-1)?.kind === 'space') glyphs.pop();
  return glyphs.filter((glyph, at) => glyph.code !== ASTERISK || glyphs[at - 1]?.code !== ASTERISK);
}
