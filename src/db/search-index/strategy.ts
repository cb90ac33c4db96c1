// Neither database knows how common a word is before it has paid for finding out, so we estimate from a sample.
import type { Db, Query } from '../connection.ts';
import { isMysql } from '../dialect.ts';
import { type IdRange, OPENING_TOKENS, type Pattern, type Strategy } from './lookup.ts';

/** The tokens of posts spread evenly over a range of ids. */
export interface Sample {
  entries: string[];
  /** How many posts each one stands for. */
  weight: number;
  /** The highest id of any post, which stands in for the number of posts. */
  lastId: number;
}

/** The posts that a criterion other than the text leaves, and about how many they are. */
export interface Shortlist {
  ids: Query;
  size: number;
}

const SAMPLE_SIZE = 512;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

// Costs are in units of checking one row during a walk through the table.
/** Reading a row by its id. */
const FETCH_COST = 7;
/** Reading an id from an index. */
const LISTING_COST = 0.8;

export async function takeSample(db: Db, range: IdRange, lastId: number): Promise<Sample> {
  const step = stepFor(range);
  const rows: { tokens: string }[] = await db('post_search as s')
    .select(db.raw(OPENING_TOKENS))
    .whereIn('s.post_id', oneIdInEachStep(range, step));
  return { entries: rows.map((row) => row.tokens), weight: step, lastId: Math.max(1, lastId) };
}

/** It changes only when the range doubles, so that the same rows stay cached from one search to the next. */
function stepFor({ lowest, highest }: IdRange): number {
  const exact = Math.max(1, (highest - lowest) / SAMPLE_SIZE);
  const powerOfTwo = 2 ** Math.ceil(Math.log2(exact));
  return powerOfTwo | 1;
}

/** The place within the step varies, or a regular pattern of ids, such as a cluster's, could skew the sample. */
function oneIdInEachStep({ lowest, highest }: IdRange, step: number): number[] {
  const ids: number[] = [];
  for (let n = Math.floor(lowest / step); n * step <= highest; n++) {
    const offset = (n * GOLDEN_RATIO) % 1;
    ids.push(Math.floor((n + offset) * step));
  }
  return ids;
}

/** About how many posts match. The first sighting is not counted: if it was luck, a walk would read the whole table. */
export function likelyMatches(sample: Sample, pattern: Pattern): number {
  return Math.max(0, sightings(sample, pattern) - 1) * sample.weight;
}

interface Plan {
  strategy: Strategy;
  cost: number;
}

interface Estimate {
  /** In the sampled range of ids. */
  posts: number;
  matches: number;
  /** The share of all posts that the shortlist leaves, or 1 without one. */
  shortlisted: number;
  /** The share of any list of candidates that must be tried before enough matches are found. */
  tried: number;
}

/** The likely cheapest way to the first `limit` matches. */
export function chooseStrategy(
  db: Db,
  pattern: Pattern,
  sample: Sample,
  limit: number,
  shortlist?: Shortlist,
): Strategy {
  const estimate = estimateOf(pattern, sample, limit, shortlist);
  // FTS5 skips through its lists and stops with the query, so more keys only help and a walk is never better.
  const plans =
    pattern.keys.length > 0 && !isMysql(db)
      ? [ftsPlan(pattern, sample, estimate)]
      : [walkPlan(estimate), ...innodbPlans(pattern, sample, sample.lastId / estimate.posts)];
  if (shortlist) plans.push(shortlistPlan(shortlist, estimate));
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best)).strategy;
}

function estimateOf(pattern: Pattern, sample: Sample, limit: number, shortlist?: Shortlist): Estimate {
  const posts = (sample.entries.length + 1) * sample.weight;
  const matches = likelyMatches(sample, pattern);
  const shortlisted = shortlist ? Math.min(1, (shortlist.size + 1) / sample.lastId) : 1;
  return { posts, matches, shortlisted, tried: Math.min(1, limit / (matches * shortlisted)) };
}

function ftsPlan({ keys }: Pattern, sample: Sample, { tried }: Estimate): Plan {
  return { strategy: { by: 'index', keys }, cost: postsWithAll(sample, keys) * tried * FETCH_COST };
}

function walkPlan({ posts, matches, tried }: Estimate): Plan {
  return { strategy: { by: 'walk' }, cost: (posts + matches * FETCH_COST) * tried };
}

function shortlistPlan({ ids, size }: Shortlist, { posts, shortlisted, tried }: Estimate): Plan {
  return { strategy: { by: 'ids', ids }, cost: size * LISTING_COST + shortlisted * posts * tried * FETCH_COST };
}

/**
 * InnoDB reads each key's whole list and then every suggested row, whatever the limit and the range of ids.
 * A common key therefore costs more than it saves, and only the rarest are worth trying.
 */
function innodbPlans({ keys }: Pattern, sample: Sample, rangesInTable: number): Plan[] {
  const rarest = keys.map((key) => ({ key, posts: postsWithAll(sample, [key]) })).sort((a, b) => a.posts - b.posts);
  return rarest.slice(0, 4).map((_, last) => {
    const used = rarest.slice(0, last + 1);
    const keys = used.map(({ key }) => key);
    const listed = used.reduce((sum, { posts }) => sum + posts, 0);
    const cost = (listed * LISTING_COST + postsWithAll(sample, keys) * FETCH_COST) * rangesInTable;
    return { strategy: { by: 'index', keys }, cost };
  });
}

/** About how many posts have all the keys. If the sample has none, each further key is taken to halve the number. */
function postsWithAll(sample: Sample, keys: string[]): number {
  const seen = sightings(sample, { required: keys.map((key) => ` ${key} `), forbidden: [] });
  return (seen + 0.5 ** keys.length) * sample.weight;
}

function sightings({ entries }: Sample, { required, forbidden }: Omit<Pattern, 'keys'>): number {
  const foundIn = (tokens: string) => (phrase: string) => tokens.includes(phrase);
  return entries.filter((tokens) => required.every(foundIn(tokens)) && !forbidden.some(foundIn(tokens))).length;
}
