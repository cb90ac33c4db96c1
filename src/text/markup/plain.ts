// Most posts have no markup at all. For those, these give what the Markdown parser would, at a fraction of its cost.
import type { WordFilter } from '../words/filter.ts';
import { maskPieces, masksFor } from '../words/masks.ts';

/** Anything that could make Markdown show a source otherwise than as its own lines. */
const MAYBE_MARKUP =
  /[*_`~[<\\|@\0]|&#?\w+;|:\/\/|[wW]{3}\.|:(?<![A-Za-z\d]:)[a-z\d+-]+:|[^\S \n]|^(?:[ #>+=-]|\d+[.)])/m;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\n': '<br />\n' };

/** Null for a source that must be parsed. */
export function plainParagraphs(source: string): string[] | null {
  if (MAYBE_MARKUP.test(source)) return null;
  const lines = source.split('\n').map((line) => line.trimEnd());
  return lines
    .join('\n')
    .trim()
    .split(/\n{2,}/)
    .filter(Boolean);
}

export function renderPlain(paragraphs: string[], filter: WordFilter): string {
  const masks = masksFor(filter.find(paragraphs.join('\n')));
  const shown = maskPieces(
    paragraphs.map((text) => `${text}\n`),
    masks,
  );
  return shown
    .map((text) => `<p>${text.replace(/\n$/, '').replace(/[&<>\n]/g, (sign) => ESCAPES[sign] ?? sign)}</p>\n`)
    .join('');
}
