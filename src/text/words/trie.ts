import { codeOf, type Glyph } from './glyph.ts';
import { ASTERISK, patternGlyphs } from './pattern.ts';
import type { Rule } from './rule.ts';

/**
 * A step that takes any number of glyphs, or none: a `*` at the edge of a word or inside one and, in a broad rule,
 * the joint between two words and the ending after the last.
 */
type Loop = 'outer star' | 'inner star' | 'joint' | 'ending';

export interface Node<R> {
  id: number;
  /** What leads here: a glyph of a pattern, or a loop. */
  via: 'letter' | 'other' | Loop;
  next: Map<number, Node<R>> | undefined;
  /** The `bitOf` every key of `next`. Most look-ups would miss, and this saves making them. */
  nextBits: number;
  /** The nodes of `next` whose letter a text may star out. */
  starrable: Node<R>[] | undefined;
  /** The root's only loop is the star that patterns begin with. */
  loops: Node<R>[] | undefined;
  /** The rules whose pattern ends here. */
  rules: R[] | undefined;
  /** Whether that pattern is one letter over and over. Stretched, "xxx" would match the mask XXXX itself. */
  monotone: boolean;
  /** The scan's own notes: the step at which it last came by, and in which states. */
  visitedAt: number;
  visitedAs: number;
}

const JOINTS = new Set(Array.from(' -_', codeOf));
const PLURALS = new Set(Array.from('sz', codeOf));

/** All patterns in one tree, so that a scan's cost follows the text and hardly the number of rules. */
export function buildTrie<R extends Rule>(rules: readonly R[]): Node<R> {
  const root = newNode<R>('other');
  for (const rule of rules) {
    const pattern = patternGlyphs(rule.pattern, rule.match);
    add(root, pattern, rule);
    // No letter is starrable behind a leading star, so d*rn needs the pattern without it.
    if (rule.match === 'broad' && pattern[0]?.code === ASTERISK && isInk(pattern[1])) add(root, pattern.slice(1), rule);
  }
  return root;
}

export function bitOf(code: number): number {
  return 1 << (code % 30);
}

export function loopTakes(via: Node<unknown>['via'], glyph: Glyph): boolean {
  switch (via) {
    // A star at a word's edge stops at unspaced script, where it would swallow the rest of the sentence.
    case 'outer star':
      return glyph.joins || glyph.kind === 'mark';
    case 'inner star':
      return (
        loopTakes('outer star', glyph) ||
        glyph.kind === 'unspaced' ||
        glyph.code === ASTERISK ||
        glyph.standsFor.length > 0
      );
    case 'joint':
      return JOINTS.has(glyph.code);
    case 'ending':
      return glyph.kind === 'digit' || PLURALS.has(glyph.code);
    default:
      return false;
  }
}

function add<R extends Rule>(root: Node<R>, pattern: Glyph[], rule: R): void {
  const broad = rule.match === 'broad';
  // Behind a leading star, starred letters would be found in every product of two names, such as rows*items.
  const starrable = broad && pattern[0]?.code !== ASTERISK;
  let node = root;
  for (const [at, glyph] of pattern.entries()) {
    const isInside = isInk(pattern[at - 1]) && isInk(pattern[at + 1]);
    const isBesideStar = pattern[at - 1]?.code === ASTERISK || pattern[at + 1]?.code === ASTERISK;
    if (glyph.code === ASTERISK) node = loopOf(node, isInside ? 'inner star' : 'outer star');
    else if (broad && glyph.kind === 'space' && !isBesideStar) node = loopOf(node, 'joint');
    else node = childOf(node, glyph, starrable && at > 0);
  }
  if (broad && pattern.at(-1)?.kind === 'letter') node = loopOf(node, 'ending');
  node.monotone = pattern.every((glyph) => glyph.code === pattern[0]?.code);
  node.rules ??= [];
  node.rules.push(rule);
}

function childOf<R>(node: Node<R>, glyph: Glyph, starrable: boolean): Node<R> {
  const known = node.next?.get(glyph.code);
  if (known) return known;
  const child = newNode<R>(glyph.kind === 'digit' || glyph.kind === 'sign' ? 'other' : 'letter');
  node.next ??= new Map();
  node.next.set(glyph.code, child);
  node.nextBits |= bitOf(glyph.code);
  if (starrable && glyph.kind === 'letter') {
    node.starrable ??= [];
    node.starrable.push(child);
  }
  return child;
}

function loopOf<R>(node: Node<R>, via: Loop): Node<R> {
  const known = node.loops?.find((loop) => loop.via === via);
  if (known) return known;
  const loop = newNode<R>(via);
  // The order is fixed, since it decides between rules that hit the same letters.
  node.loops = via === 'outer star' ? [loop, ...(node.loops ?? [])] : [...(node.loops ?? []), loop];
  return loop;
}

function isInk(glyph: Glyph | undefined): boolean {
  return glyph !== undefined && glyph.kind !== 'space';
}

let nodesMade = 0;

function newNode<R>(via: Node<R>['via']): Node<R> {
  return {
    id: nodesMade++,
    via,
    next: undefined,
    nextBits: 0,
    starrable: undefined,
    loops: undefined,
    rules: undefined,
    monotone: false,
    visitedAt: 0,
    visitedAs: 0,
  };
}
