import { type Glyph, glyphsOf } from './glyph.ts';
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
  const { ascii, lookUp } = mode === 'loose' ? unaccented : accented;
  const reading: Reading = { glyphs: [], starts: [], ends: [], international: false };
  let hidden: Glyph | undefined;

  const add = (glyph: Glyph, start: number, end: number) => {
    if (glyph.kind === 'invisible') {
      if (mode === 'exact') hidden = glyph;
      return;
    }
    // To an exact rule, an invisible character inside a word makes it another word.
    if (hidden && glyph.joins && reading.glyphs.at(-1)?.joins)
      append(reading, { ...hidden, joins: true }, start, start);
    hidden = undefined;
    if (glyph.kind !== 'space' || reading.glyphs.at(-1)?.kind !== 'space') append(reading, glyph, start, end);
  };

  for (let at = 0; at < text.length; ) {
    const code = text.charCodeAt(at);
    const alone = at + 1 === text.length || text.charCodeAt(at + 1) < FIRST_MARK;
    if (code < ascii.length && alone) {
      add(ascii[code] as Glyph, at, ++at);
      continue;
    }
    CLUSTER.lastIndex = at;
    CLUSTER.test(text);
    const end = CLUSTER.lastIndex;
    for (const glyph of lookUp(text.slice(at, end))) {
      reading.international ||= glyph.kind === 'letter' && glyph.code >= ascii.length;
      add(glyph, at, end);
    }
    at = end;
  }
  return reading;
}

function append(reading: Reading, glyph: Glyph, start: number, end: number): void {
  reading.glyphs.push(glyph);
  reading.starts.push(start);
  reading.ends.push(end);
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
  const ascii = Array.from({ length: 128 }, (_, code) => lookUp(String.fromCharCode(code))).flat();
  return { ascii, lookUp };
}
