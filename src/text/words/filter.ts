import { maskPieces, masksFor } from './masks.ts';
import { read } from './reading.ts';
import { MATCH_MODES, type MatchMode, type Rule } from './rule.ts';
import { type Hit, scan } from './scan.ts';
import { sieve } from './sieve.ts';
import { buildTrie } from './trie.ts';

export type { Hit };

export interface WordFilter<R extends Rule = Rule> {
  /** The hits of every action but `allow`, less the exceptions, in order; the longer first where two start together. */
  find(text: string): Hit<R>[];
  /** The text with the hits of `censor` and `block` rules masked, and all else exactly as it was. */
  censor(text: string): string;
}

export function compileFilter<R extends Rule>(rules: readonly R[]): WordFilter<R> {
  const ofEachMode = MATCH_MODES.map((mode) => ({ mode, own: rules.filter((rule) => rule.match === mode) }));
  const matchers = ofEachMode
    .filter(({ own }) => own.length > 0)
    .map(({ mode, own }) => ({ match: matcher(own, mode), onlyAllows: own.every((rule) => rule.action === 'allow') }))
    .sort((a, b) => Number(a.onlyAllows) - Number(b.onlyAllows));

  function find(text: string): Hit<R>[] {
    const hits: Hit<R>[] = [];
    // A mode that holds only exceptions comes last, and has nothing to do in a text without hits.
    for (const { match, onlyAllows } of matchers) if (!onlyAllows || hits.length > 0) match(text, hits);
    return hits.length > 0 ? withoutExceptions(hits) : hits;
  }

  function censor(text: string): string {
    const masks = masksFor(find(text));
    return masks.length > 0 ? maskPieces([text], masks).join('') : text;
  }

  return { find, censor };
}

function matcher<R extends Rule>(rules: R[], mode: MatchMode): (text: string, hits: Hit<R>[]) => void {
  const root = buildTrie(rules);
  const suspectSpans = sieve(root, mode);
  return (text, hits) => {
    for (const span of suspectSpans(text)) {
      for (const { start, end, rule } of scan(root, read(text.slice(span.start, span.end), mode), mode)) {
        hits.push({ start: span.start + start, end: span.start + end, rule });
      }
    }
  };
}

/** Drops each hit that lies within the hit of an `allow` rule. */
function withoutExceptions<R extends Rule>(hits: Hit<R>[]): Hit<R>[] {
  const allows = (hit: Hit<R>) => Number(hit.rule.action === 'allow');
  let allowedUntil = 0;
  return hits
    .sort((a, b) => a.start - b.start || b.end - a.end || allows(b) - allows(a))
    .filter((hit) => {
      if (allows(hit)) allowedUntil = Math.max(allowedUntil, hit.end);
      return hit.end > allowedUntil;
    });
}
