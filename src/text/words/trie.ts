import type { Glyph } from './glyph.ts';
import { ASTERISK, patternGlyphs } from './pattern.ts';
import type { Rule } from './rule.ts';

export interface Node<R> {
  id: number;
  /** What leads here: a glyph of a pattern, or a `*` at the edge of a word or inside one. */
  via: 'letter' | 'other' | 'outer star' | 'inner star';
  next: Map<number, Node<R>> | undefined;
  /** The `bitOf` every key of `next`. Most look-ups would miss, and this saves making them. */
  nextBits: number;
  outerStar: Node<R> | undefined;
  innerStar: Node<R> | undefined;
  /** The rules whose pattern ends here. */
  rules: R[] | undefined;
  /** Whether that pattern is one letter over and over. Stretched, "xxx" would match the mask XXXX itself. */
  monotone: boolean;
  /** The scan's own notes: the step at which it last came by, and in which states. */
  visitedAt: number;
  visitedAs: number;
}

/** All patterns in one tree, so that a scan's cost follows the text and hardly the number of rules. */
export function buildTrie<R extends Rule>(rules: readonly R[]): Node<R> {
  const root = newNode<R>('other');
  for (const rule of rules) {
    const pattern = patternGlyphs(rule.pattern, rule.match);
    const last = pattern.reduce((node, glyph, at) => {
      if (glyph.code !== ASTERISK) return childOf(node, glyph);
      return starOf(node, isInk(pattern[at - 1]) && isInk(pattern[at + 1]));
    }, root);
    last.monotone = pattern.every((glyph) => glyph.code === pattern[0]?.code);
    last.rules ??= [];
    last.rules.push(rule);
  }
  return root;
}

export function bitOf(code: number): number {
  return 1 << (code % 30);
}

function childOf<R>(node: Node<R>, glyph: Glyph): Node<R> {
  node.next ??= new Map();
  const isLetter = glyph.kind !== 'digit' && glyph.kind !== 'sign';
  const child = node.next.get(glyph.code) ?? newNode<R>(isLetter ? 'letter' : 'other');
  node.next.set(glyph.code, child);
  node.nextBits |= bitOf(glyph.code);
  return child;
}

function starOf<R>(node: Node<R>, inner: boolean): Node<R> {
  const edge = inner ? 'innerStar' : 'outerStar';
  node[edge] ??= newNode(inner ? 'inner star' : 'outer star');
  return node[edge];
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
    outerStar: undefined,
    innerStar: undefined,
    rules: undefined,
    monotone: false,
    visitedAt: 0,
    visitedAs: 0,
  };
}
