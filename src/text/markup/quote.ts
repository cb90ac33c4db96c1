import type { WordFilter } from '../words/filter.ts';
import { maskPieces, masksFor } from '../words/masks.ts';
import { emojiNamed } from './emoji.ts';
import { targetOf } from './images.ts';
import { parseMail, splitAtAddresses, splitOffTail } from './mail.ts';
import { markdown, parseMarkdown } from './markdown.ts';
import { MENTION_SIGN } from './mentions.ts';
import { readerText } from './reader.ts';
import type { Format } from './render.ts';

/** A post as a Markdown quotation for the reply box, from which no censored word can be recovered. */
export function quoteSource(source: string, format: Format, filter: WordFilter): string {
  const body = format === 'mail' ? mailAsMarkdown(source, filter) : censoredMarkdown(source, filter);
  const lines = body.trimEnd().split(/\r\n?|\n/);
  return `${lines.map((line) => (line.trim() ? `> ${line}` : '>')).join('\n')}\n\n`;
}

/** Masking the source keeps its formatting. Where markup hides a word from that, the formatting goes. */
function censoredMarkdown(source: string, filter: WordFilter): string {
  const masked = filter.censor(source);
  const { tokens } = parseMarkdown(masked);
  const targets = tokens.map(targetOf).filter(Boolean).map(percentDecoded);
  const readings = [readerText(tokens), markdown.utils.unescapeAll(masked), ...targets];
  if (readings.every((text) => filter.censor(text) === text)) return masked;
  return escapeMarkdown(filter.censor(readerText(parseMarkdown(source).tokens)));
}

function percentDecoded(target: string): string {
  return markdown.utils.lib.mdurl.decode(target, '');
}

function mailAsMarkdown(source: string, filter: WordFilter): string {
  const runs = parseMail(source);
  const texts = runs.map((run) => `${run.text}\n`);
  const shown = maskPieces(texts, masksFor(filter.find(texts.join(''))));
  return splitOffTail(runs)
    .body.map(({ depth }, at) => escapeMarkdown(shown[at]?.trimEnd() ?? '').replace(/^/gm, '> '.repeat(depth)))
    .join('\n\n');
}

/** Markdown that shows this text as written. Addresses are left whole, so that they are linked again. */
function escapeMarkdown(text: string): string {
  return splitAtAddresses(text)
    .map((piece, at) => (at % 2 === 0 ? escapeInline(piece) : piece))
    .join('')
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    ').replaceAll(' ', '\u00a0'))
    .replace(/^[#>+=-]/gm, '\\$&')
    .replace(/^(\d+)([.)])(?!\S)/gm, '$1\\$2');
}

const MENTION_START = new RegExp(MENTION_SIGN, 'gu');

function escapeInline(text: string): string {
  return text
    .replace(/[\\`*_~[|]|<(?=\w)|&(?=#?\w+;)/g, '\\$&')
    .replace(MENTION_START, '\\@')
    .replace(/:(?=([a-z\d+-]+):)/g, (colon, name: string) => (emojiNamed(name) ? '\\:' : colon));
}
