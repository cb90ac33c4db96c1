import { spell } from './edges.ts';
import { ASTERISK, patternGlyphs } from './pattern.ts';

export const RULE_ACTIONS = ['censor', 'block', 'hold', 'flag', 'allow'] as const;
export const MATCH_MODES = ['exact', 'normal', 'loose'] as const;

export type RuleAction = (typeof RULE_ACTIONS)[number];
export type MatchMode = (typeof MATCH_MODES)[number];

export interface Rule {
  /** A word or phrase. `*` is any run of letters; every other sign is literal. */
  pattern: string;
  action: RuleAction;
  match: MatchMode;
  /** Shown instead of XXXX. */
  replacement: string | null;
}

const MAX_LENGTH = 100;

export function cleanPattern(typed: string): string {
  return typed
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .normalize('NFC');
}

/** Why this rule cannot be saved, or null. */
export function ruleProblem(rule: Rule): string | null {
  if ([...rule.pattern].length > MAX_LENGTH) return `A pattern can have at most ${MAX_LENGTH} characters.`;
  const glyphs = patternGlyphs(rule.pattern, rule.match).filter(({ kind }) => kind !== 'space' && kind !== 'mark');
  if (glyphs.length === 0) return 'A rule needs a word or phrase.';
  if (glyphs.every(({ code }) => code === ASTERISK)) return 'This pattern would match everything. Add some letters.';
  const replacement = rule.replacement ?? '';
  if ([...replacement].length > MAX_LENGTH) return `A replacement can have at most ${MAX_LENGTH} characters.`;
  if (/\p{Cc}/u.test(replacement)) return 'A replacement must be one line of text.';
  return null;
}

/** Equal for patterns that differ only in case, Unicode form, spacing or the number of stars in a row. */
export function ruleKey(pattern: string): string {
  const glyphs = patternGlyphs(pattern, 'normal');
  return spell(glyphs, 0, glyphs.length);
}
