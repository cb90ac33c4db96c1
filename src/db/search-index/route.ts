// Neither database knows how common a word is before it has paid for finding out, so we estimate from a sample.
import type { Db, Query } from '../connection.ts';
import { isMysql } from '../dialect.ts';
import { type IdRange, OPENING_TOKENS, type Pattern, type Route } from './lookup.ts';

/** The tokens of posts spread evenly over a range of ids. */
export interface Sample {
  entries: string[];
  /** How many posts each one stands for. */
  weight: number;
  /** Of all posts, in the range or not. It stands in for their number. */
  lastId: number;
}

/** The posts that a criterion other than the text leaves, and about how many they are. */
export interface Shortlist {
  ids: Query;
  size: number;
}

const SAMPLE_SIZE = 512;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

// Reading a row by its id, and an id from an index, where checking a row in a walk through the table costs 1.
const FETCH_COST = 7;
const LISTING_COST = 0.8;

export async function takeSample(db: Db, { lowest, highest }: IdRange, lastId: number): Promise<Sample> {
  // The step changes only when the range doubles, so that the same rows stay cached from one search to the next.
  const step = (2 ** Math.ceil(Math.log2(Math.max(1, (highest - lowest) / SAMPLE_SIZE)))) | 1;
  const ids: number[] = [];
  for (let n = Math.floor(lowest / step); n * step <= highest; n++) {
    // An uneven place within each step avoids any rhythm in the ids, such as a cluster's.
    ids.push(Math.floor((n + ((n * GOLDEN_RATIO) % 1)) * step));
  }
  const rows: { tokens: string }[] = await db('post_search as s')
    .select(db.raw(OPENING_TOKENS))
    .whereIn('s.post_id', ids);
  return { entries: rows.map((row) => row.tokens), weight: step, lastId: Math.max(1, lastId) };
}

/** About how many posts match. One sighting may be luck, and a walk that trusts it reads the whole table. */
export function likelyMatches(sample: Sample, pattern: Pattern): number {
  return Math.max(0, sightings(sample, pattern) - 1) * sample.weight;
}

interface Plan {
  route: Route;
  cost: number;
}

/** The likely cheapest way to the first `limit` matches. */
export function chooseRoute(db: Db, pattern: Pattern, sample: Sample, limit: number, shortlist?: Shortlist): Route {
  const posts = (sample.entries.length + 1) * sample.weight;
  const matches = likelyMatches(sample, pattern);
  const listed = shortlist ? Math.min(1, (shortlist.size + 1) / sample.lastId) : 1;
  /** How much of a list of posts must be tried, when a `share` of its matches count. */
  const portion = (share: number): number => Math.min(1, limit / (matches * share));

  const plans: Plan[] = [];
  if (pattern.keys.length > 0 && !isMysql(db)) {
    // FTS5 skips through its lists and stops with the query, so more keys only help and a walk is never better.
    const cost = holding(sample, pattern.keys) * portion(listed) * FETCH_COST;
    plans.push({ route: { by: 'index', keys: pattern.keys }, cost });
  } else {
    const cost = (posts + matches * FETCH_COST) * portion(listed);
    plans.push({ route: { by: 'walk' }, cost }, ...fulltextPlans(pattern, sample, sample.lastId / posts));
  }
  if (shortlist) {
    const cost = shortlist.size * LISTING_COST + listed * posts * portion(listed) * FETCH_COST;
    plans.push({ route: { by: 'ids', ids: shortlist.ids }, cost });
  }
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best)).route;
}

/**
 * InnoDB reads each key's whole list and then every suggested row, whatever the limit and the range of ids.
 * A common key therefore costs more than it saves, and only the rarest are worth trying.
 */
function fulltextPlans({ keys }: Pattern, sample: Sample, rangesInTable: number): Plan[] {
  const rarest = keys.map((key) => ({ key, posts: holding(sample, [key]) })).sort((a, b) => a.posts - b.posts);
  return rarest.slice(0, 4).map((_, last) => {
    const used = rarest.slice(0, last + 1);
    const keys = used.map(({ key }) => key);
    const listed = used.reduce((sum, { posts }) => sum + posts, 0);
    const cost = (listed * LISTING_COST + holding(sample, keys) * FETCH_COST) * rangesInTable;
    return { route: { by: 'index', keys }, cost };
  });
}

/** About how many posts hold all the keys. What the sample lacks is taken to be rarer with each further key. */
function holding(sample: Sample, keys: string[]): number {
  const seen = sightings(sample, { required: keys.map((key) => ` ${key} `), forbidden: [] });
  return (seen + 0.5 ** keys.length) * sample.weight;
}

function sightings({ entries }: Sample, { required, forbidden }: Omit<Pattern, 'keys'>): number {
  const holds = (tokens: string) => (phrase: string) => tokens.includes(phrase);
  return entries.filter((tokens) => required.every(holds(tokens)) && !forbidden.some(holds(tokens))).length;
}
