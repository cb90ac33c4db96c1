import type { Term } from './query.ts';
import { patternOf, phraseOf } from './tokens.ts';

/** In characters of tokens: a post of some 70 words. */
const USUAL_LENGTH = 600;

/**
 * Scores a post's tokens. Each term in the title outweighs all else; next comes having the terms side by side as
 * they were typed; then how often they occur for the post's length, with diminishing returns as in BM25.
 */
export function relevanceTo(wanted: Term[]): (tokens: string) => number {
  const inTitle = patternOf({ wanted, unwanted: [] }, 'title').required;
  const anywhere = wanted.map((term) => phraseOf(term.words));
  const together = phraseOf(wanted.flatMap((term) => term.words));

  return (tokens) => {
    const damping = 0.3 + (0.9 * tokens.length) / USUAL_LENGTH;
    const counts = anywhere.map((phrase) => occurrences(tokens, phrase));
    const frequency = counts.reduce((sum, count) => sum + count / (count + damping), 0) / counts.length;
    return (
      2 * inTitle.filter((phrase) => tokens.includes(phrase)).length + Number(tokens.includes(together)) + frequency
    );
  };
}

function occurrences(tokens: string, phrase: string): number {
  let count = 0;
  for (let at = tokens.indexOf(phrase); at >= 0; at = tokens.indexOf(phrase, at + 1)) count++;
  return count;
}
