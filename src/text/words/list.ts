import { decodeText } from '../decode.ts';
import { foldKey } from '../fold.ts';
import { Message, msg } from '../messages/message.ts';
import { CSV_BOM, csvLine } from '../spreadsheet.ts';
import { cleanPattern, MATCH_MODES, RULE_ACTIONS, type Rule, ruleKey, ruleProblem } from './rule.ts';
import { COLUMNS, type Row, readRows } from './table.ts';

export interface WordList {
  rules: (Rule & { line: number })[];
  skipped: { line: number; text: string; reason: Message }[];
}

/** Reads one word a line, or CSV. Throws `UnreadableFile` if the bytes are not text. */
export function readWordList(bytes: Uint8Array): WordList {
  const list: WordList = { rules: [], skipped: [] };
  const firstLines = new Map<string, number>();
  for (const row of readRows(decodeText(bytes))) {
    const { line, text } = row;
    const rule = ruleOrProblem(row);
    if (rule instanceof Message) {
      list.skipped.push({ line, text, reason: rule });
      continue;
    }
    const key = ruleKey(rule.pattern);
    const first = firstLines.get(key);
    if (first) {
      list.skipped.push({ line, text, reason: msg('wordList.repeat', { line: first }) });
    } else {
      firstLines.set(key, line);
      list.rules.push({ ...rule, line });
    }
  }
  return list;
}

/** CSV that is safe to open in a spreadsheet, and that `readWordList` reads back unchanged. */
export function writeWordList(rules: readonly Rule[]): string {
  const rows = rules.map((rule) => COLUMNS.map((column) => rule[column]));
  return CSV_BOM + [[...COLUMNS], ...rows].map(csvLine).join('');
}

function ruleOrProblem(row: Row): Rule | Message {
  if ('problem' in row) return row.problem;
  const { cells } = row;
  const action = choose(RULE_ACTIONS, cells.action, 'censor');
  if (!action) return msg('wordList.badAction', { typed: cells.action ?? '', choices: RULE_ACTIONS });
  const match = choose(MATCH_MODES, cells.match, 'normal');
  if (!match) return msg('wordList.badMatch', { typed: cells.match ?? '', choices: MATCH_MODES });
  const rule = { pattern: cleanPattern(cells.pattern ?? ''), action, match, replacement: cells.replacement || null };
  return ruleProblem(rule) ?? rule;
}

function choose<T extends string>(choices: readonly T[], cell: string | undefined, whenEmpty: T): T | undefined {
  const typed = foldKey(cell ?? '');
  return typed ? choices.find((choice) => choice === typed) : whenEmpty;
}
