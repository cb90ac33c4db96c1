// The index has text as written, and readers must find only what they could read. A term that may stand in a
// masked passage is therefore judged on each candidate's censored text.
import type { Term } from '../../text/search/query.ts';
import { foldedWords } from '../../text/search/words.ts';
import { censored } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { type Searchable, type Source, searchable } from '../store/search-sources.ts';

/** A post as readers see it. `altered` says whether the filter changed anything that is indexed. */
export function censoredPost(site: Site, source: Source): Searchable & { altered: boolean } {
  const post = searchable(source);
  const title = post.title === null ? null : censored(site, source.title);
  const text = site.filter.censor(post.text);
  return { id: post.id, title, text, altered: title !== post.title || text !== post.text };
}

/** Whether the filter masks these terms, alone or together, or a phrase that one of their words is part of. */
export function mayBeMasked(site: Site, terms: Term[]): boolean {
  const words = terms.flatMap((term) => term.words);
  const spellings = [terms.map((term) => term.typed).join(' '), words.join(' '), words.join('')];
  const { whole, stems } = ruleWords(site);
  return (
    spellings.some((text) => site.filter.censor(text) !== text) ||
    words.some((word) => whole.has(word) || stems.some((stem) => word.includes(stem)))
  );
}

interface RuleWords {
  whole: Set<string>;
  /** The letters beside a wildcard. */
  stems: string[];
}

const wordsByRules = new WeakMap<Site['rules'], RuleWords>();

function ruleWords({ rules }: Site): RuleWords {
  const known = wordsByRules.get(rules);
  if (known) return known;
  const parts = rules
    .filter((rule) => rule.action === 'censor' || rule.action === 'block')
    .flatMap((rule) => rule.pattern.split(' '));
  const words = {
    whole: new Set(parts.flatMap(foldedWords)),
    // The signs in "sh!t*" leave a stem "t", which would put nearly every search on the slow path.
    stems: parts
      .filter((part) => part.includes('*'))
      .flatMap(foldedWords)
      .filter((stem) => !/^[a-z]$/.test(stem)),
  };
  wordsByRules.set(rules, words);
  return words;
}
