// What keeps a short source from turning into a huge or slow page.
import type { Token } from 'markdown-it';
import { targetOf } from './images.ts';

const MAX_DEPTH = 20;
const MAX_CELLS = 10_000;
const MAX_LINKS = 2_000;
const MAX_LINK_CHARACTERS = 200_000;

const NESTS = new Set(['blockquote', 'li', 'em', 'strong', 's']);

/** Short rows are padded to the header's width, so this is judged on the source, before parsing. */
export function tableSizeProblem(source: string): string | null {
  if (!source.includes('|')) return null;
  let cells = 0;
  let columns = 0;
  for (const line of source.split(/\r\n?|\n/)) {
    if (/^[ \t]*$/.test(line)) columns = 0;
    else if (/^[\s>|:-]+$/.test(line) && line.includes('|'))
      columns = Math.max(columns, line.match(/-+/g)?.length ?? 0);
    cells += columns;
  }
  return cells > MAX_CELLS ? `The tables of a post can have at most ${MAX_CELLS.toLocaleString('en')} cells.` : null;
}

export function depthProblem(tokens: readonly Token[]): string | null {
  let depth = 0;
  for (const token of tokens) {
    if (NESTS.has(token.tag)) depth += token.nesting;
    if (depth > MAX_DEPTH) return `Quotes, lists and emphasis can be nested at most ${MAX_DEPTH} levels deep.`;
  }
  return null;
}

/** A reference is written once, but copied into every link that uses it. */
export function linkSizeProblem(tokens: readonly Token[]): string | null {
  const links = tokens.filter((token) => token.attrs && targetOf(token));
  if (links.length > MAX_LINKS) return `A post can have at most ${MAX_LINKS.toLocaleString('en')} links and mentions.`;
  const size = links.reduce((sum, link) => sum + targetOf(link).length + String(link.attrGet('title') ?? '').length, 0);
  if (size <= MAX_LINK_CHARACTERS) return null;
  return `The links of a post can add up to at most ${MAX_LINK_CHARACTERS.toLocaleString('en')} characters.`;
}

/** Markdown silently drops the cells that a row has beyond its header's. */
export function lostCellProblem(source: string, tokens: readonly Token[]): string | null {
  if (!source.includes('|')) return null;
  const lines = source.split(/\r\n?|\n/);
  let columns = 0;
  for (const token of tokens) {
    if (token.type === 'table_open') columns = 0;
    if (token.type === 'th_open') columns++;
    if (token.type !== 'tr_open' || columns === 0 || !token.map) continue;
    const cells = (lines[token.map[0]] ?? '').replace(/^[\s>]*\|?/, '').split(/(?<!\\)\|/);
    if (cells.slice(columns).some((cell) => cell.trim())) {
      return `The table row on line ${token.map[0] + 1} has more cells than its header. Write \\| for a bar inside a cell.`;
    }
  }
  return null;
}
