// Finds the shape of a list file: one word a line or CSV, which delimiter, and which column is which.

import { parse } from 'csv-parse/sync';
import { type Message, msg } from '../messages/message.ts';
import { unguardCell } from '../spreadsheet.ts';
import { MATCH_MODES, RULE_ACTIONS } from './rule.ts';

export const COLUMNS = ['pattern', 'action', 'match', 'replacement'] as const;
type Column = (typeof COLUMNS)[number];

export interface Line {
  line: number;
  text: string;
}
export type Row = Line & ({ cells: Partial<Record<Column, string>> } | { problem: Message });

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SAMPLED = 50;
const HEADINGS: Record<Column, RegExp> = {
  pattern: /^(?:pattern|(?:bad|banned)?word|phrase|term)s?$/,
  action: /^actions?$/,
  match: /^match(?:ing|mode|type)?$/,
  replacement: /^replace(?:ments?|with)?$/,
};
const KEYWORDS: readonly string[] = [...RULE_ACTIONS, ...MATCH_MODES];

/** The rows of a file, without its blank lines, its header, or the fence of a list copied from Markdown. */
export function readRows(content: string): Row[] {
  const lines = content
    .split(/\r\n|[\r\n\u0085\u2028]/)
    .map((text, index) => ({ line: index + 1, text }))
    .filter(({ text }) => !/^(?:[\s,;]|"")*$|^"?sep=.?"?[,;]*$|^```\w*\s*$/i.test(text));
  const sample = lines.slice(0, LINES_SAMPLED);
  const delimiter = findDelimiter(sample);
  if (!delimiter) return wordRows(lines);

  const headerAt = sample.findIndex(({ text }) => headerOf(split(text, delimiter)));
  const columns = headerOf(split(sample[headerAt]?.text ?? '', delimiter));
  const above = lines
    .slice(0, Math.max(headerAt, 0))
    .map((line) => ({ ...line, problem: msg('wordList.aboveHeader') }));
  const records = joinBrokenCells(lines.slice(headerAt + 1), delimiter);
  return [...above, ...records.flatMap((line) => tableRow(line, delimiter, columns))];
}

/** A comma alone proves nothing, as a phrase may hold one. A header or a known action beside it does. */
function findDelimiter(sample: Line[]): string | undefined {
  const scores = DELIMITERS.map((delimiter) => {
    const rows = sample.map(({ text }) => split(text, delimiter) ?? []);
    const telling = rows.filter((cells) => headerOf(cells) || cells.slice(1).some(isKeyword)).length;
    const allSplit = rows.length > 1 && rows.every((cells) => cells.length > 1);
    return telling + Number(allSplit);
  });
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : undefined;
}

function wordRows(lines: Line[]): Row[] {
  const rows = lines.map((line) => {
    // A one-column sheet still quotes some cells, and may trail empty ones.
    const [, quoted] = /^\s*"((?:[^"]|"")*)"[\s,;]*$/.exec(line.text) ?? [];
    return { ...line, cells: { pattern: unguardCell(quoted?.replaceAll('""', '"') ?? line.text) } };
  });
  return rows[0]?.cells.pattern.trim().toLowerCase() === 'pattern' ? rows.slice(1) : rows;
}

function tableRow(line: Line, delimiter: string, header: (Column | undefined)[] | undefined): Row[] {
  const cells = split(line.text, delimiter);
  if (!cells) return [{ ...line, problem: msg('wordList.openQuote') }];
  if (header && cells.length > 1 && cells.every((cell, at) => columnOf(cell) === header[at])) return [];
  const columns = header ?? COLUMNS;
  if (cells.slice(columns.length).some(Boolean)) {
    return [{ ...line, problem: msg('wordList.tooManyCells', { most: columns.length, separator: delimiter }) }];
  }
  const named = columns.flatMap((column, at) => (column ? [[column, unguardCell(cells[at] ?? '')]] : []));
  return [{ ...line, cells: Object.fromEntries(named) }];
}

/** Rejoins a quoted cell that holds a line break or two. A quote that is never closed spoils only its own line. */
function joinBrokenCells(lines: Line[], delimiter: string): Line[] {
  const records: Line[] = [];
  for (let at = 0; at < lines.length; at++) {
    const first = lines[at] as Line;
    const following = split(first.text, delimiter) ? [] : lines.slice(at + 1, at + 4);
    const closing = following.findIndex(({ text }) => text.split('"').length % 2 === 0);
    const rest = following.slice(0, closing + 1);
    records.push({ line: first.line, text: [first, ...rest].map(({ text }) => text).join(' ') });
    at += rest.length;
  }
  return records;
}

function split(text: string, delimiter: string): string[] | undefined {
  if (!text.includes('"')) return text.split(delimiter).map((cell) => cell.trim());
  try {
    return parse(text, { delimiter, trim: true, relax_quotes: true })[0];
  } catch {
    return undefined;
  }
}

function headerOf(cells: string[] = []): (Column | undefined)[] | undefined {
  const columns = cells.map(columnOf);
  const named = new Set(columns.filter(Boolean));
  return named.has('pattern') && named.size > 1 && !cells.some(isKeyword) ? columns : undefined;
}

function columnOf(heading: string): Column | undefined {
  const plain = heading.toLowerCase().replace(/[^\p{L}]/gu, '');
  return COLUMNS.find((column) => HEADINGS[column].test(plain));
}

function isKeyword(cell: string): boolean {
  return KEYWORDS.includes(cell.trim().toLowerCase());
}
