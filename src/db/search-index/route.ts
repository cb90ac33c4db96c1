// Neither database knows how common a word is before it has paid for finding out, so we estimate from a sample.
import type { Db, Query } from '../connection.ts';
import { isMysql } from '../dialect.ts';
import { type IdRange, OPENING_TOKENS, type Pattern, type Route } from './lookup.ts';

/** The tokens of posts spread evenly over a range of ids. */
export interface Sample {
  entries: string[];
  /** How many posts each one stands for. */
  weight: number;
}

/** The posts that a criterion other than the text leaves, and about how many they are. */
export interface Shortlist {
  ids: Query;
  size: number;
}

const SAMPLE_SIZE = 512;
/** Fewer sightings than this may be luck. */
const CONVINCING = 4;

// Costs, where checking one row in a walk through the table is 1.
const FETCH_COST = 4;
const POSTING_COST = 0.5;

export async function takeSample(db: Db, { lowest, highest }: IdRange): Promise<Sample> {
  // The step changes only when the range doubles, so that the same rows stay cached from one search to the next.
  const step = (2 ** Math.ceil(Math.log2(Math.max(1, (highest - lowest) / SAMPLE_SIZE)))) | 1;
  const ids: number[] = [];
  for (let id = Math.ceil(lowest / step) * step; id <= highest; id += step) ids.push(id);
  const rows: { tokens: string }[] = await db('post_search as s')
    .select(db.raw(OPENING_TOKENS))
    .whereIn('s.post_id', ids);
  return { entries: rows.map((row) => row.tokens), weight: step };
}

interface Plan {
  route: Route;
  cost: number;
}

/** The likely cheapest way to the first `limit` matches. */
export function chooseRoute(db: Db, pattern: Pattern, sample: Sample, limit: number, shortlist?: Shortlist): Route {
  const posts = (sample.entries.length + 1) * sample.weight;
  const matches = sample.entries.filter(
    (tokens) =>
      pattern.required.every((phrase) => tokens.includes(phrase)) &&
      !pattern.forbidden.some((phrase) => tokens.includes(phrase)),
  ).length;
  const rowsToFill = matches < CONVINCING ? posts : (limit * sample.entries.length) / matches;
  const listed = Math.min(1, Math.max(1, shortlist?.size ?? posts) / posts);
  const walked = Math.min(posts, rowsToFill / listed);

  // A walk must look up the post behind each match to learn whether it is on the shortlist.
  const lookedUp = Math.min(matches * sample.weight, limit / listed);
  const plans: Plan[] = [{ route: { by: 'walk' }, cost: walked + lookedUp * FETCH_COST }];
  if (shortlist) {
    const cost = shortlist.size * POSTING_COST + Math.min(shortlist.size, rowsToFill) * FETCH_COST;
    plans.push({ route: { by: 'ids', ids: shortlist.ids }, cost });
  }
  if (pattern.keys.length > 0) {
    plans.push(...(isMysql(db) ? fulltextPlans(pattern, sample) : [fts5Plan(pattern, sample, walked / posts)]));
  }
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best)).route;
}

/** FTS5 skips through its lists and stops with the query, so more keys only help, and it never loses to a walk. */
function fts5Plan({ keys }: Pattern, sample: Sample, share: number): Plan {
  const suggested = holding(sample, keys) * share;
  return { route: { by: 'index', keys }, cost: suggested * FETCH_COST };
}

/** InnoDB reads each key's whole list and then every suggested row, so a common key costs more than it saves. */
function fulltextPlans({ keys }: Pattern, sample: Sample): Plan[] {
  const rarest = keys.map((key) => ({ key, posts: holding(sample, [key]) })).sort((a, b) => a.posts - b.posts);
  return rarest.slice(0, 4).map((_, last) => {
    const used = rarest.slice(0, last + 1);
    const keys = used.map(({ key }) => key);
    const postings = used.reduce((sum, { posts }) => sum + posts, 0);
    return { route: { by: 'index', keys }, cost: postings * POSTING_COST + holding(sample, keys) * FETCH_COST };
  });
}

/** About how many posts hold all the keys. What the sample lacks is taken to be rarer with each further key. */
function holding({ entries, weight }: Sample, keys: string[]): number {
  const words = keys.map((key) => ` ${key} `);
  const seen = entries.filter((tokens) => words.every((word) => tokens.includes(word))).length;
  return (seen + 0.5 ** keys.length) * weight;
}
