import type { Rule } from './rule.ts';
import type { Hit } from './scan.ts';

const DEFAULT_MASK = 'XXXX';

export interface Mask {
  start: number;
  end: number;
  text: string;
}

/** What to hide, given hits in order. Blocked words are hidden too, since old posts may hold them. */
export function masksFor(hits: readonly Hit<Rule>[]): Mask[] {
  const masks: Mask[] = [];
  for (const { start, end, rule } of hits) {
    if (rule.action !== 'censor' && rule.action !== 'block') continue;
    const last = masks.at(-1);
    if (!last || start >= last.end) masks.push({ start, end, text: rule.replacement || DEFAULT_MASK });
    // No single rule covers the overlap, so no rule's replacement fits it.
    else if (end > last.end) Object.assign(last, { end, text: DEFAULT_MASK });
  }
  return masks;
}

/**
 * Applies masks to a text that comes in pieces, and returns the same number of pieces.
 * A mask shows in the piece where it starts, and takes its letters out of the ones that follow.
 */
export function maskPieces(pieces: readonly string[], masks: readonly Mask[]): string[] {
  let offset = 0;
  let next = 0;
  return pieces.map((piece) => {
    let shown = '';
    let copied = 0;
    for (let mask = masks[next]; mask && mask.start < offset + piece.length; mask = masks[++next]) {
      if (mask.start >= offset) shown += piece.slice(copied, mask.start - offset) + mask.text;
      copied = mask.end - offset;
      if (copied > piece.length) break;
    }
    offset += piece.length;
    return shown + piece.slice(copied);
  });
}
