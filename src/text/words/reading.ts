import { CODE_POINTS, type Glyph, glyphsOf } from './glyph.ts';
import type { MatchMode } from './rule.ts';

/** A text as glyphs, each with the place in the original that it came from. */
export interface Reading {
  glyphs: Glyph[];
  starts: number[];
  ends: number[];
  /** Whether any letter lies outside ASCII. If none does, none can be mixed into a word of another script. */
  international: boolean;
}

/** A character and what attaches to it. Normalising is quadratic in the marks, hence the limit. */
const CLUSTER = /.[\p{M}\p{Emoji_Modifier}\u1161-\u11ff\uff9e\uff9f]{0,30}/suy;
const FIRST_MARK = 0x300;
const CACHE_LIMIT = 30_000;

const accented = alphabet(false);
const unaccented = alphabet(true);

/** Folds a text for one match mode. A run of white space becomes one glyph. */
export function read(text: string, mode: MatchMode): Reading {
  const { ascii, lookUp } = mode === 'loose' || mode === 'broad' ? unaccented : accented;
  const glyphs = new Array<Glyph>(text.length);
  const starts = new Array<number>(text.length);
  const ends = new Array<number>(text.length);
  let count = 0;
  let international = false;
  let previous: Glyph | undefined;
  let afterInvisible = false;

  for (let start = 0, end = 0; start < text.length; start = end) {
    const code = text.charCodeAt(start);
    end = start + 1;
    const isPlain = code < ascii.length && (end === text.length || text.charCodeAt(end) < FIRST_MARK);
    if (!isPlain) end = clusterEnd(text, start);
    const folded = isPlain ? (ascii[code] as Glyph[]) : lookUp(text.slice(start, end));

    for (let index = 0; index < folded.length; index++) {
      let glyph = folded[index] as Glyph;
      if (glyph.kind === 'invisible') {
        afterInvisible = true;
        continue;
      }
      if (glyph.kind === 'space' && previous?.kind === 'space') continue;
      if (afterInvisible && mode === 'exact' && glyph.joins && previous?.joins) glyph = veiled(glyph);
      if (!isPlain && glyph.kind === 'letter') international ||= glyph.code >= ascii.length;
      afterInvisible = false;
      previous = glyph;
      glyphs[count] = glyph;
      starts[count] = start;
      ends[count++] = end;
    }
  }
  glyphs.length = count;
  return { glyphs, starts, ends, international };
}

function clusterEnd(text: string, start: number): number {
  CLUSTER.lastIndex = start;
  CLUSTER.test(text);
  return CLUSTER.lastIndex;
}

/** To an exact rule, a letter behind an invisible character is another letter: one with a code beyond Unicode. */
function veiled(glyph: Glyph): Glyph {
  return { ...glyph, code: glyph.code + CODE_POINTS, alias: 0 };
}

/** Folding a character costs far more than matching it, so each is folded once. */
function alphabet(ignoreAccents: boolean) {
  const cache = new Map<string, Glyph[]>();
  const lookUp = (cluster: string): Glyph[] => {
    let glyphs = cache.get(cluster);
    if (!glyphs) {
      if (cache.size === CACHE_LIMIT) cache.clear();
      glyphs = glyphsOf(cluster, ignoreAccents);
      cache.set(cluster, glyphs);
    }
    return glyphs;
  };
  const ascii = Array.from({ length: 128 }, (_, code) => lookUp(String.fromCharCode(code)));
  return { ascii, lookUp };
}
