import { parseQuery, type Term } from './query.ts';
import { wordsIn } from './words.ts';

export interface Segment {
  text: string;
  marked: boolean;
}

interface Span {
  start: number;
  end: number;
}

const EXCERPT_LENGTH = 240;
const LEAD_IN = 60;
/** How far an excerpt's edge moves to reach a space. */
const SLACK = 20;

/** The whole of `text`, in pieces, with what the query asks for marked. */
export function highlight(text: string, query: string): Segment[] {
  return segmentsOf(text, matchesIn(text, parseQuery(query).wanted), { start: 0, end: text.length });
}

/** The passage that shows most of the query's terms, or else the opening, on one line and with the terms marked. */
export function highlightedExcerpt(source: string, query: string): Segment[] {
  const text = source.replace(/\s+/g, ' ').trim();
  const matches = matchesIn(text, parseQuery(query).wanted);
  const opening = Math.max(0, Math.min(bestOpening(matches) - LEAD_IN, text.length - EXCERPT_LENGTH));
  const [start, end] = [edgeNear(text, opening, 1), edgeNear(text, opening + EXCERPT_LENGTH, -1)];
  const ellipsis = (cut: boolean): Segment[] => (cut ? [{ text: '…', marked: false }] : []);
  return joined([...ellipsis(start > 0), ...segmentsOf(text, matches, { start, end }), ...ellipsis(end < text.length)]);
}

type Match = Span & { term: Term };

function matchesIn(text: string, terms: Term[]): Match[] {
  const words = terms.length > 0 ? wordsIn(text) : [];
  const matches: Match[] = [];
  for (const [at, { start }] of words.entries()) {
    for (const term of terms) {
      const last = words[at + term.words.length - 1];
      if (last && term.words.every((word, n) => words[at + n]?.folded === word)) {
        matches.push({ start, end: last.end, term });
      }
    }
  }
  return matches;
}

function bestOpening(matches: Match[]): number {
  const reach = EXCERPT_LENGTH - LEAD_IN - SLACK;
  let best = { start: 0, terms: 0 };
  for (const [at, { start }] of matches.entries()) {
    const near = matches.slice(at, at + reach).filter((match) => match.start < start + reach);
    const terms = new Set(near.map((match) => match.term)).size;
    if (terms > best.terms) best = { start, terms };
  }
  return best.start;
}

/** A place to cut: at a space a little `inwards` if there is one, and never inside a character. */
function edgeNear(text: string, at: number, inwards: 1 | -1): number {
  if (at <= 0) return 0;
  if (at >= text.length) return text.length;
  for (let step = 0; step < SLACK; step++) {
    const place = at + step * inwards;
    if (text[inwards === 1 ? place - 1 : place] === ' ') return place;
  }
  const from = Math.max(0, at - SLACK);
  return from + (graphemes.segment(text.slice(from, at + SLACK)).containing(at - from)?.index ?? 0);
}

const graphemes = new Intl.Segmenter('en');

function segmentsOf(text: string, matches: Span[], shown: Span): Segment[] {
  const segments: Segment[] = [];
  let at = shown.start;
  const advance = (to: number, marked: boolean): void => {
    const end = Math.min(to, shown.end);
    if (end <= at) return;
    segments.push({ text: text.slice(at, end), marked });
    at = end;
  };
  for (const match of matches) {
    advance(match.start, false);
    advance(match.end, true);
  }
  advance(shown.end, false);
  return joined(segments);
}

function joined(segments: Segment[]): Segment[] {
  const runs: Segment[] = [];
  for (const segment of segments) {
    const last = runs.at(-1);
    if (last?.marked === segment.marked) last.text += segment.text;
    else runs.push({ ...segment });
  }
  return runs;
}
