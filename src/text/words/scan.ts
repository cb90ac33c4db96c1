import { hasFalseEdge, isAllSigns, isBoundary, isQuantity, isSerial, isStretch, splitsContraction } from './edges.ts';
import type { Glyph } from './glyph.ts';
import type { Reading } from './reading.ts';
import type { MatchMode, Rule } from './rule.ts';
import { isGap, isPartOfLongerSpelling } from './spelling.ts';
import { followsStar, hidesLetter, isStarredWord } from './starring.ts';
import { bitOf, loopTakes, type Node } from './trie.ts';

export interface Hit<R> {
  start: number;
  end: number;
  rule: R;
}

/** One way of reading the glyphs since `from` as the beginning of a pattern. */
interface Attempt<R> {
  node: Node<R>;
  from: number;
  /** What it has met on the way, as a set of the bits below. */
  met: number;
}

const TRUE_LETTER = 1;
const STAND_IN = 2;
const GAP = 4;
const STRETCH = 8;
/** The last that fits: a node's `visitedAs` has one bit for each set of these. */
const STARRED = 16;

/** Numbers the steps of all scans, so that the notes left in a trie never need clearing. */
let step = 0;

/**
 * Walks the text once and carries every attempt along. Attempts that reach a node in the same state
 * merge, so their number is bounded by the rules, and the time is linear in the text.
 */
export function scan<R extends Rule>(root: Node<R>, reading: Reading, mode: MatchMode): Hit<R>[] {
  const { glyphs, starts, ends, international } = reading;
  const seeDisguises = mode !== 'exact';
  const broad = mode === 'broad';
  const leadingStar = root.loops?.[0];
  const hits: Hit<R>[] = [];
  const latest = new Map<R, Hit<R>>();
  let spare: Attempt<R>[] = [];
  let coming: Attempt<R>[] = [];
  let comingCount = 0;
  let at = 0;

  function advance(node: Node<R>, from: number, met: number, glyph: Glyph): void {
    const { next, via } = node;
    if (next) {
      const asWritten = glyph.kind === 'letter' || glyph.kind === 'unspaced' ? met | TRUE_LETTER : met;
      if (node.nextBits & bitOf(glyph.code)) arrive(next.get(glyph.code), from, asWritten);
      if (glyph.alias !== 0) arrive(next.get(glyph.alias), from, asWritten);
      if (seeDisguises && (international || glyph.kind !== 'letter')) {
        for (const code of glyph.standsFor) arrive(next.get(code), from, met | STAND_IN);
      }
    }
    if (via === 'letter') {
      const repeats = broad ? glyphs[at - 1]?.code === glyph.code : seeDisguises && isStretch(glyphs, at);
      if (repeats) arrive(node, from, met | STRETCH);
    } else if (loopTakes(via, glyph)) arrive(node, from, met);
  }

  function arrive(node: Node<R> | undefined, from: number, met: number): void {
    if (!node) return;
    keep(node, from, met);
    if (node.rules && !(node.monotone && met & STRETCH) && isWholeWord(glyphs, from, at + 1, met, broad)) {
      const [start, end] = [starts[from] as number, ends[at] as number];
      for (const rule of node.rules) if (!(met & STARRED && repeatsLastHit(rule, start, end))) report(rule, start, end);
    }
    if (node.loops) for (const loop of node.loops) arrive(loop, from, met);
  }

  function keep(node: Node<R>, from: number, met: number): void {
    const states = node.visitedAt === step ? node.visitedAs : 0;
    if (states & (1 << met)) return;
    node.visitedAt = step;
    node.visitedAs = states | (1 << met);
    coming[comingCount++] = { node, from, met };
  }

  /** A starred word can fit dozens of rules, and one for each action is enough. */
  function repeatsLastHit(rule: R, start: number, end: number): boolean {
    const last = hits.at(-1);
    return last?.start === start && last.end === end && last.rule.action === rule.action;
  }

  function report(rule: R, start: number, end: number): void {
    const previous = latest.get(rule);
    if (previous && start < previous.end) {
      previous.start = Math.min(previous.start, start);
      previous.end = end;
    } else {
      const hit = { start, end, rule };
      hits.push(hit);
      latest.set(rule, hit);
    }
  }

  for (; at < glyphs.length; at++) {
    const glyph = glyphs[at] as Glyph;
    const mayBegin = glyph.kind !== 'space' && isBoundary(glyphs, at);
    if (comingCount === 0 && !mayBegin) continue;

    const count = comingCount;
    const current = coming;
    coming = spare;
    spare = current;
    comingCount = 0;
    step++;
    const inGap = seeDisguises && count > 0 && !glyph.joins && isGap(glyphs, at);
    const starred = broad && count > 0 && hidesLetter(glyphs, at);
    for (let index = 0; index < count; index++) {
      const { node, from, met } = current[index] as Attempt<R>;
      advance(node, from, met, glyph);
      // Stars and gaps together would find a word in any formula.
      if (inGap && !(met & STARRED)) keep(node, from, met | GAP);
      if (starred && node.starrable && !(met & GAP) && !followsStar(glyphs, from)) {
        for (const child of node.starrable) arrive(child, from, met | STARRED);
      }
    }
    if (mayBegin) {
      advance(root, at, 0, glyph);
      if (leadingStar) advance(leadingStar, at, 0, glyph);
    }
  }
  return hits;
}

function isWholeWord(glyphs: readonly Glyph[], from: number, to: number, met: number, broad: boolean): boolean {
  if (!isBoundary(glyphs, to) || splitsContraction(glyphs, from, to)) return false;
  if (met & GAP && isPartOfLongerSpelling(glyphs, from, to)) return false;
  if (met & STARRED && !isStarredWord(glyphs, from, to)) return false;
  if (broad && met & (STAND_IN | STRETCH) && isSerial(glyphs, from, to)) return false;
  if (!(met & STAND_IN)) return true;
  if (hasFalseEdge(glyphs, from, to)) return false;
  // With no letter of the pattern left, this is a number (455) or a real word of another script (сор).
  return met & TRUE_LETTER ? !isQuantity(glyphs, from, to) : isAllSigns(glyphs, from, to);
}
