import { type Message, msg } from '../messages/message.ts';
import { spell } from './edges.ts';
import { ASTERISK, patternGlyphs } from './pattern.ts';

export const RULE_ACTIONS = ['censor', 'block', 'hold', 'flag', 'allow'] as const;
export const MATCH_MODES = ['exact', 'normal', 'loose', 'broad'] as const;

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
export function ruleProblem(rule: Rule): Message | null {
  if ([...rule.pattern].length > MAX_LENGTH) return msg('rule.patternTooLong', { most: MAX_LENGTH });
  const glyphs = patternGlyphs(rule.pattern, rule.match).filter(({ kind }) => kind !== 'space' && kind !== 'mark');
  if (glyphs.length === 0) return msg('rule.empty');
  if (glyphs.every(({ code }) => code === ASTERISK)) return msg('rule.matchesEverything');
  const replacement = rule.replacement ?? '';
  if ([...replacement].length > MAX_LENGTH) return msg('rule.replacementTooLong', { most: MAX_LENGTH });
  if (/\p{Cc}/u.test(replacement)) return msg('rule.replacementNotOneLine');
  return null;
}

/** Equal for patterns that differ only in case, Unicode form, spacing or the number of stars in a row. */
export function ruleKey(pattern: string): string {
  const glyphs = patternGlyphs(pattern, 'normal');
  return spell(glyphs, 0, glyphs.length);
}
