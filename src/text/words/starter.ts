import { compileFilter } from './filter.ts';
import { cleanPattern, type Rule } from './rule.ts';
import { DROPPED, EXCEPTIONS } from './starter-innocent.ts';
import { RUDE } from './starter-rude.ts';

const censor = (pattern: string): Rule => ({ pattern, action: 'censor', match: 'broad', replacement: null });
/** Exact, or `b***er` would be excused as the name Bonner in disguise. */
const allow = (pattern: string): Rule => ({ pattern, action: 'allow', match: 'exact', replacement: null });

/** The English list of the `bad-words` package, corrected. The package is loaded only when someone asks for it. */
export async function starterRules(): Promise<Rule[]> {
  const { Filter } = await import('bad-words');
  const kept = new Filter().list.map(plainWord).filter((word) => !DROPPED.has(word));
  const rude = [...new Set([...RUDE, ...kept])].sort().map(censor);
  return [...withoutRedundant(rude), ...EXCEPTIONS.toSorted().map(allow)];
}

/** The package's stars cause nearly all of its false hits, and a few of its entries end in a stray semicolon. */
function plainWord(entry: string): string {
  return cleanPattern(entry.toLowerCase().replace(/[*;]/g, '').replaceAll('-', ' '));
}

/** Leaves out each plain word that another rule hits anyway. */
function withoutRedundant(rules: Rule[]): Rule[] {
  const { find } = compileFilter(rules);
  return rules.filter((rule) => rule.pattern.includes('*') || find(rule.pattern).every((hit) => hit.rule === rule));
}
