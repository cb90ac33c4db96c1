import { cleanPattern, type Rule, ruleKey, ruleProblem } from './rule.ts';

/** The English list of the `bad-words` package, which is loaded only when someone asks for it. */
export async function starterRules(): Promise<Rule[]> {
  const { Filter } = await import('bad-words');
  const rules = new Map<string, Rule>();
  for (const word of new Filter().list) {
    const rule: Rule = { pattern: cleanPattern(word), action: 'censor', match: 'normal', replacement: null };
    const key = ruleKey(rule.pattern);
    if (!rules.has(key) && !ruleProblem(rule)) rules.set(key, rule);
  }
  return [...rules.values()];
}
