import { maskPieces, masksFor } from './masks.ts';
import { read } from './reading.ts';
import { MATCH_MODES, type Rule } from './rule.ts';
import { type Hit, scan } from './scan.ts';
import { buildTrie } from './trie.ts';

export type { Hit };

export interface WordFilter<R extends Rule = Rule> {
  /** The hits of every action but `allow`, less the exceptions, in order; the longer first where two start together. */
  find(text: string): Hit<R>[];
  /** The text with the hits of `censor` and `block` rules masked, and all else exactly as it was. */
  censor(text: string): string;
}

export function compileFilter<R extends Rule>(rules: readonly R[]): WordFilter<R> {
  const tries = MATCH_MODES.flatMap((mode) => {
    const ofMode = rules.filter((rule) => rule.match === mode);
    return ofMode.length > 0 ? [{ mode, root: buildTrie(ofMode) }] : [];
  });

  function find(text: string): Hit<R>[] {
    const hits = tries.flatMap(({ mode, root }) => scan(root, read(text, mode), mode !== 'exact'));
    return withoutExceptions(hits);
  }

  function censor(text: string): string {
    return maskPieces([text], masksFor(find(text))).join('');
  }

  return { find, censor };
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
