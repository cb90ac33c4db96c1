// What keeps a short source from turning into a huge or slow page.

import type { Token } from 'markdown-it';
import { type Message, msg } from '../messages/message.ts';
import { targetOf } from './images.ts';

const MAX_DEPTH = 20;
const MAX_CELLS = 10_000;
const MAX_LINKS = 2_000;
const MAX_LINK_CHARACTERS = 200_000;

const NESTS = new Set(['blockquote', 'li', 'em', 'strong', 's']);

/** Short rows are padded to the header's width, so this is judged on the source, before parsing. */
export function tableSizeProblem(source: string): Message | null {
  if (!source.includes('|')) return null;
  let cells = 0;
  let columns = 0;
  for (const line of source.split(/\r\n?|\n/)) {
    if (/^[ \t]*$/.test(line)) columns = 0;
    else if (/^[\s>|:-]+$/.test(line) && line.includes('|'))
      columns = Math.max(columns, line.match(/-+/g)?.length ?? 0);
    cells += columns;
  }
  return cells > MAX_CELLS ? msg('post.tooManyCells', { most: MAX_CELLS }) : null;
}

export function depthProblem(tokens: readonly Token[]): Message | null {
  let depth = 0;
  for (const token of tokens) {
    if (NESTS.has(token.tag)) depth += token.nesting;
    if (depth > MAX_DEPTH) return msg('post.tooDeep', { most: MAX_DEPTH });
  }
  return null;
}

/** A reference is written once, but copied into every link that uses it. */
export function linkSizeProblem(tokens: readonly Token[]): Message | null {
  const links = tokens.filter((token) => token.attrs && targetOf(token));
  if (links.length > MAX_LINKS) return msg('post.tooManyLinks', { most: MAX_LINKS });
  const size = links.reduce((sum, link) => sum + targetOf(link).length + String(link.attrGet('title') ?? '').length, 0);
  if (size <= MAX_LINK_CHARACTERS) return null;
  return msg('post.linksTooLong', { most: MAX_LINK_CHARACTERS });
}

/** Markdown silently drops the cells that a row has beyond its header's. */
export function lostCellProblem(source: string, tokens: readonly Token[]): Message | null {
  if (!source.includes('|')) return null;
  const lines = source.split(/\r\n?|\n/);
  let columns = 0;
  for (const token of tokens) {
    if (token.type === 'table_open') columns = 0;
    if (token.type === 'th_open') columns++;
    if (token.type !== 'tr_open' || columns === 0 || !token.map) continue;
    const cells = (lines[token.map[0]] ?? '').replace(/^[\s>]*\|?/, '').split(/(?<!\\)\|/);
    if (cells.slice(columns).some((cell) => cell.trim())) {
      return msg('post.lostCell', { line: token.map[0] + 1 });
    }
  }
  return null;
}
