import type { PostRow, RevisionRow } from '../../db/rows.ts';
import { inspect, visibleText } from '../../text/markup/inspect.ts';
import { BETWEEN_TARGETS, targetsAsText } from '../../text/markup/targets.ts';
import type { WordFilter } from '../../text/words/filter.ts';
import type { Rule } from '../../text/words/rule.ts';
import { original } from '../site/censor.ts';
import { linesOf, type WithPoll } from './polls.ts';

export interface RuleHit {
  rule: Rule;
  /** The text in which it was found, and where. */
  text: string;
  start: number;
  end: number;
}

export function hitsIn(filter: WordFilter, text: string): RuleHit[] {
  return filter.find(text).map((hit) => ({ ...hit, text }));
}

/** A link's target cannot be masked, so rules that only censor do not count there. */
export function hitsInLinks(filter: WordFilter, links: string[]): RuleHit[] {
  return links.length === 0 ? [] : hitsIn(filter, targetsAsText(links)).filter(({ rule }) => rule.action !== 'censor');
}

export function hitsInPost(filter: WordFilter, source: string, format: PostRow['format']): RuleHit[] {
  // A mail has no markup, so its links are all in plain sight.
  const { text, links } = format === 'mail' ? { text: visibleText(source, format), links: [] } : inspect(source);
  return [...hitsIn(filter, text), ...hitsInLinks(filter, links)];
}

export type PostTexts = Pick<RevisionRow, 'title' | 'body'> & WithPoll;

/** In the title, the body and the poll, in that order. */
export function hitsInTexts(
  filter: WordFilter,
  { title, body, poll_wording }: PostTexts,
  format: PostRow['format'],
): RuleHit[] {
  return [
    ...(title ? hitsIn(filter, original(title)) : []),
    ...hitsInPost(filter, original(body), format),
    ...linesOf(poll_wording).flatMap((line) => hitsIn(filter, line)),
  ];
}

export function matchedText({ text, start, end }: RuleHit): string {
  return text.slice(start, Math.min(end, start + 100)).toWellFormed();
}

export interface Passage {
  before: string;
  match: string;
  after: string;
}

const AROUND = 45;

/** The hit, with a few words on each side. */
export function passageOf(hit: RuleHit): Passage {
  const [head = '', tail = ''] = [
    hit.text.slice(0, hit.start).split(BETWEEN_TARGETS).at(-1),
    hit.text.slice(hit.end).split(BETWEEN_TARGETS)[0],
  ];
  const before = head.length > AROUND ? `…${head.slice(-AROUND).replace(/^\S*\s/, '')}` : head;
  const after = tail.length > AROUND ? `${tail.slice(0, AROUND).replace(/\s\S*$/, '')}…` : tail;
  return { before: before.toWellFormed(), match: matchedText(hit), after: after.toWellFormed() };
}
