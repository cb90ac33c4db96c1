// A post that a member has just read no longer counts as unread, but stays marked as new until their visit ends.

import { HOUR, MINUTE } from '../time.ts';

/** A visit ends after this long without a page of the topic. */
const VISIT_LASTS = HOUR;
/** Each page extends the visit, but to save writes only this often. */
const EXTENDED_EVERY = 10 * MINUTE;
const MOST_MARKED = 2000;

/** As `topic_reads` keeps it. */
export interface StoredVisit {
  visited_at: number | null;
  /** Posts' numbers, such as "2-40 43". */
  read_in_visit: string | null;
}

export function readInVisit({ visited_at, read_in_visit }: Partial<StoredVisit> = {}): Set<number> {
  const numbers = new Set<number>();
  if (!read_in_visit || (visited_at ?? 0) < Date.now() - VISIT_LASTS) return numbers;
  for (const run of read_in_visit.split(' ')) {
    const [first = 0, last = first] = run.split('-').map(Number);
    for (let number = first; number <= last; number++) numbers.add(number);
  }
  return numbers;
}

export function needsExtending({ visited_at }: StoredVisit): boolean {
  const idle = Date.now() - (visited_at ?? 0);
  return idle > EXTENDED_EVERY && idle < VISIT_LASTS;
}

/** Of too many numbers, it keeps those that come last. */
export function storedVisit(numbers: Iterable<number>): StoredVisit {
  const runs: [first: number, last: number][] = [];
  for (const number of [...new Set(numbers)].slice(-MOST_MARKED).sort((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  const text = runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(' ');
  return { visited_at: Date.now(), read_in_visit: text };
}
