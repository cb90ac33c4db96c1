// Mailing-list text: everything shows as written, except that `>` quotes nest and addresses are linked.
import type { Language } from '../messages/language.ts';
import { msg } from '../messages/message.ts';
import type { WordFilter } from '../words/filter.ts';
import { maskPieces, masksFor } from '../words/masks.ts';
import { WWW, withScheme } from './www.ts';

/** Consecutive lines at one depth of quotation, without their markers. */
export interface Run {
  depth: number;
  text: string;
}

const MAX_DEPTH = 8;
/** A trailing quotation of more lines than this is folded away. */
const LINES_LEFT_OPEN = 8;
const QUOTE_MARKERS = /^ {0,3}>(?: {0,4}>)* ?/;
const ADDRESS = new RegExp(String.raw`(?:\b(?:https?|ftp)://|${WWW})[^\s<>"]+`, 'giu');
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

export function parseMail(source: string): Run[] {
  const runs: Run[] = [];
  let blankLines = '';
  for (const line of source.split(/\r\n?|\n/)) {
    const markers = QUOTE_MARKERS.exec(line)?.[0] ?? '';
    const text = line.slice(markers.length);
    if (text.trim() === '') {
      blankLines += '\n';
      continue;
    }
    const depth = Math.min(markers.split('>').length - 1, MAX_DEPTH);
    const last = runs.at(-1);
    if (last?.depth === depth) last.text += `\n${blankLines}${text}`;
    else runs.push({ depth, text });
    blankLines = '';
  }
  return runs;
}

/** Parts a message from the long quotation that trails it, if it has one and is more than that. */
export function splitOffTail(runs: Run[]): { body: Run[]; tail: Run[] } {
  const at = runs.findLastIndex((run) => run.depth === 0) + 1;
  const tail = runs.slice(at);
  const lines = tail.reduce((sum, run) => sum + run.text.split('\n').length, 0);
  return at > 0 && lines > LINES_LEFT_OPEN ? { body: runs.slice(0, at), tail } : { body: runs, tail: [] };
}

/** Every tag here is a constant and all text is escaped, so there is nothing left for a sanitiser to do. */
export function renderMail(source: string, filter: WordFilter, rel: string | null, language: Language): string {
  const runs = parseMail(source);
  const pieces = runs.map((run) => splitAtAddresses(`${run.text}\n`));
  const written = pieces.flat();
  const shown = maskPieces(written, masksFor(filter.find(written.join(''))));

  let next = 0;
  const marked = runs.map(({ depth }, at) => {
    const html = (pieces[at] ?? []).map((piece, index) => {
      const text = escapeText(shown[next++] ?? '');
      if (index % 2 === 0) return text;
      return `<a href="${escapeText(withScheme(piece))}"${rel ? ` rel="${rel}"` : ''}>${text}</a>`;
    });
    return { depth, text: html.join('').trimEnd() };
  });
  const { body, tail } = splitOffTail(marked);
  if (tail.length === 0) return nest(body);
  const summary = escapeText(language.word(msg('post.quotedText')));
  return `${nest(body)}<details class="quoted"><summary>${summary}</summary>${nest(tail)}</details>`;
}

/** Text and addresses by turns, beginning and ending with text. */
export function splitAtAddresses(text: string): string[] {
  const pieces: string[] = [];
  let copied = 0;
  for (const match of text.matchAll(ADDRESS)) {
    const address = withoutPunctuation(match[0]);
    if (address.endsWith('://')) continue;
    pieces.push(text.slice(copied, match.index), address);
    copied = match.index + address.length;
  }
  return [...pieces, text.slice(copied)];
}

/** Leaves out the sentence's own punctuation, but keeps a bracket that the address opened. */
function withoutPunctuation(address: string): string {
  let end = address.length;
  while (".,;:!?'’”*`)]}".includes(address.charAt(end - 1))) end--;
  const kept = address.slice(0, end);
  return address[end] === ')' && kept.lastIndexOf('(') > kept.lastIndexOf(')') ? `${kept})` : kept;
}

function nest(runs: Run[]): string {
  let html = '';
  let open = 0;
  for (const { depth, text } of runs) {
    html += depth > open ? '<blockquote>'.repeat(depth - open) : '</blockquote>'.repeat(open - depth);
    html += `<div class="plain">${markSoftBreaks(text)}</div>`;
    open = depth;
  }
  return html + '</blockquote>'.repeat(open);
}

/** Marks where a mail program wrapped a sentence, so that a narrower column can wrap it afresh. Code is left alone. */
function markSoftBreaks(html: string): string {
  const lines = html.split('\n');
  const wrapped = (line: string, next = ''): boolean =>
    line.length >= 55 &&
    line.length <= 82 &&
    /^[^\s#|]/.test(line) &&
    !/[{};=\t]| {3}/.test(line) &&
    /[\p{L},] ?$/u.test(line) &&
    /^["(]?\p{L}/u.test(next);
  return lines
    .map((line, at) => line + (wrapped(line, lines[at + 1]) ? '<span class="soft">\n</span>' : '\n'))
    .join('')
    .slice(0, -1);
}

function escapeText(text: string): string {
  return text.replace(/[&<>]/g, (char) => ESCAPES[char] ?? char);
}
