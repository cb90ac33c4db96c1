import { hasFalseEdge, isAllSigns, isBoundary, isQuantity, isStretch, splitsContraction } from './edges.ts';
import type { Glyph } from './glyph.ts';
import { ASTERISK } from './pattern.ts';
import type { Reading } from './reading.ts';
import { isGap, isPartOfLongerSpelling } from './spelling.ts';
import { bitOf, type Node } from './trie.ts';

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

/** Numbers the steps of all scans, so that the notes left in a trie never need clearing. */
let step = 0;

/**
 * Walks the text once and carries every attempt along. Attempts that reach a node in the same state
 * merge, so their number is bounded by the rules, and the time is linear in the text.
 */
export function scan<R>(root: Node<R>, reading: Reading, seeDisguises: boolean): Hit<R>[] {
  const { glyphs, starts, ends, international } = reading;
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
      if (seeDisguises && isStretch(glyphs, at)) arrive(node, from, met | STRETCH);
    } else if (starTakes(via, glyph)) arrive(node, from, met);
  }

  function arrive(node: Node<R> | undefined, from: number, met: number): void {
    if (!node) return;
    keep(node, from, met);
    if (node.rules && !(node.monotone && met & STRETCH) && isWholeWord(glyphs, from, at + 1, met)) {
      for (const rule of node.rules) report(rule, starts[from] as number, ends[at] as number);
    }
    if (node.outerStar) arrive(node.outerStar, from, met);
    if (node.innerStar) arrive(node.innerStar, from, met);
  }

  function keep(node: Node<R>, from: number, met: number): void {
    const states = node.visitedAt === step ? node.visitedAs : 0;
    if (states & (1 << met)) return;
    node.visitedAt = step;
    node.visitedAs = states | (1 << met);
    coming[comingCount++] = { node, from, met };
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
    for (let index = 0; index < count; index++) {
      const { node, from, met } = current[index] as Attempt<R>;
      advance(node, from, met, glyph);
      if (inGap) keep(node, from, met | GAP);
    }
    if (mayBegin) {
      advance(root, at, 0, glyph);
      if (root.outerStar) advance(root.outerStar, at, 0, glyph);
    }
  }
  return hits;
}

/** A star at a word's edge stops at unspaced script, where it would swallow the rest of the sentence. */
export function starTakes(via: Node<unknown>['via'], glyph: Glyph): boolean {
  if (via === 'other') return false;
  if (glyph.joins || glyph.kind === 'mark') return true;
  return via === 'inner star' && (glyph.kind === 'unspaced' || glyph.code === ASTERISK || glyph.standsFor.length > 0);
}

function isWholeWord(glyphs: readonly Glyph[], from: number, to: number, met: number): boolean {
  if (!isBoundary(glyphs, to) || splitsContraction(glyphs, from, to)) return false;
  if (met & GAP && isPartOfLongerSpelling(glyphs, from, to)) return false;
  if (!(met & STAND_IN)) return true;
  if (hasFalseEdge(glyphs, from, to)) return false;
  // With no letter of the pattern left, this is a number (455) or a real word of another script (сор).
  return met & TRUE_LETTER ? !isQuantity(glyphs, from, to) : isAllSigns(glyphs, from, to);
}
