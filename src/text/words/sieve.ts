// The scan is exact but slow, and nearly all of a text is innocent. The sieve is an automaton that takes one table
// look-up a character. It grants every disguise that the scan might, so what it passes over can hold no hit.
import type { Glyph } from './glyph.ts';
import { ASTERISK } from './pattern.ts';
import { read } from './reading.ts';
import type { MatchMode } from './rule.ts';
import { isSeparator } from './spelling.ts';
import { loopTakes, type Node } from './trie.ts';

export interface Span {
  start: number;
  end: number;
}

/** With any other character, letters may pass for those of another script, and the whole text is scanned. */
const ALPHABET = ` \t\n\r‘’“”–—…${String.fromCharCode(...Array.from({ length: 94 }, (_, n) => 33 + n))}`;
const COLUMNS = Int8Array.from({ length: 0x2027 }, (_, code) => ALPHABET.indexOf(String.fromCharCode(code)));
const SPACE = ALPHABET.indexOf(' ');
const WIDTH = ALPHABET.length;
const MAX_STATES = 2 ** 14;

// A state's number is its place in the table, above these two bits.
/** Nothing is under way, and nothing that follows depends on what came before. */
const AT_REST = 1;
/** A pattern may have ended just before the last character. */
const PAST_HIT = 2;

interface State<R> {
  nodes: Node<R>[];
  last: Glyph;
  /** Whether the last character, separators aside, may be a letter of a spelled-out word. */
  spelling: boolean;
}

/** Gives the parts of a text that must be scanned. States are made as texts first reach them. */
export function sieve<R>(root: Node<R>, mode: MatchMode): (text: string) => Span[] {
  const glyphs = Array.from(ALPHABET, (char) => read(char, mode).glyphs[0] as Glyph);
  const states: State<R>[] = [];
  const numbers = new Map<string, number>();
  const table = new Uint16Array(MAX_STATES * WIDTH);

  function numberOf(state: State<R>, pastHit: boolean): number {
    const { nodes, last, spelling } = state;
    const key = `${nodes.map((node) => node.id).sort()} ${last.code} ${spelling} ${pastHit}`;
    const atRest = nodes.length === 0 && last.kind === 'space' && !spelling;
    const number =
      numbers.get(key) ?? ((states.push(state) - 1) << 2) | (atRest ? AT_REST : 0) | (pastHit ? PAST_HIT : 0);
    numbers.set(key, number);
    return number;
  }

  /** Fills a cell of the table, or gives -1 if there is no room for another state. */
  function learn(from: number, column: number): number {
    if (states.length === MAX_STATES) return -1;
    const [state, glyph] = [states[from >> 2] as State<R>, glyphs[column] as Glyph];
    const pastHit = !(state.last.joins && glyph.joins) && state.nodes.some((node) => node.rules);
    const to = numberOf(after(root, state, glyph), pastHit);
    table[(from >> 2) * WIDTH + column] = to;
    return to;
  }

  function sift(text: string): Span[] | null {
    const spans: Span[] = [];
    let state = AT_REST;
    let start = 0;
    let suspect = false;
    // One step past the end, with a space, brings out a hit that ends there.
    for (let at = 0; at <= text.length; at++) {
      const column = at === text.length ? SPACE : (COLUMNS[text.charCodeAt(at)] ?? -1);
      if (column < 0) return null;
      state = table[(state >> 2) * WIDTH + column] || learn(state, column);
      if (state < 0) return null;
      if (state & PAST_HIT) suspect = true;
      if (!(state & AT_REST)) continue;
      if (suspect) spans.push({ start, end: at + 1 });
      start = at + 1;
      suspect = false;
    }
    return suspect ? [...spans, { start, end: text.length }] : spans;
  }

  return (text) => {
    if (states.length === MAX_STATES) {
      states.length = 0;
      numbers.clear();
      table.fill(0);
    }
    if (states.length === 0) numberOf({ nodes: [], last: glyphs[SPACE] as Glyph, spelling: false }, false);
    return sift(text) ?? [{ start: 0, end: text.length }];
  };
}

function after<R>(root: Node<R>, state: State<R>, glyph: Glyph): State<R> {
  const { last, spelling } = state;
  if (glyph.kind === 'space' && last.kind === 'space') return state;
  const reached = new Set<Node<R>>(spelling && isSeparator(glyph) ? state.nodes : []);
  const arrive = (node: Node<R> | undefined): void => {
    if (!node) return;
    reached.add(node);
    node.loops?.forEach(arrive);
  };
  const begins = glyph.kind !== 'space' && !(glyph.joins && last.joins);
  const codes = [glyph.code, glyph.alias, ...(glyph.kind === 'letter' ? [] : glyph.standsFor)];
  for (const node of begins ? [...state.nodes, root, ...(root.loops ?? [])] : state.nodes) {
    for (const code of codes) arrive(node.next?.get(code));
    if (node.via === 'letter' ? glyph.code === last.code : loopTakes(node.via, glyph)) arrive(node);
    if (glyph.code === ASTERISK) node.starrable?.forEach(arrive);
  }
  return { nodes: [...reached], last: glyph, spelling: isSeparator(glyph) ? spelling : !last.joins };
}
