// The full-text index only suggests rows. Whether one matches is decided on its stored tokens, by the same SQL on
// both databases, so the strategy taken changes the time and never the answer.
import type { Db, Query } from '../connection.ts';
import { isMysql } from '../dialect.ts';

/** Phrases are runs of tokens with a space at either end. Every match has all the `keys`. */
export interface Pattern {
  required: string[];
  forbidden: string[];
  keys: string[];
}

/** Which rows to try: all of them, those that the index has under `keys`, or those whose `id` a query selects. */
export type Strategy = { by: 'walk' } | { by: 'index'; keys: string[] } | { by: 'ids'; ids: Query };

export interface IdRange {
  lowest: number;
  highest: number;
}

/** Of a long post, only this much is read for ranking and estimates. */
export const OPENING_TOKENS = 'substr(s.tokens, 1, 8000) as tokens';

/** Matching rows of `post_search as s` in order of id, arranged so that a limit stops the work early. */
export function matchingEntries(
  db: Db,
  pattern: Pattern,
  strategy: Strategy,
  range: IdRange,
  order: 'asc' | 'desc',
): Query {
  const [rows, id] = isMysql(db) ? mysqlRows(db, strategy) : sqliteRows(db, strategy, pattern);
  // FTS5 makes no use of a bound that is not an integer, and the driver binds numbers as floats.
  rows.whereRaw('?? between cast(? as signed integer) and cast(? as signed integer)', [
    id,
    range.lowest,
    range.highest,
  ]);
  return verified(rows, pattern).orderBy(id, order);
}

/** A subquery for the ids of all matching posts. The pattern must have a key. */
export function matchingIds(db: Db, pattern: Pattern): Query {
  // Without estimates, the first keys are the best guess at the rarest.
  const rows = isMysql(db)
    ? inFulltext(db, pattern.keys.slice(0, 3))
    : sqliteRows(db, { by: 'index', keys: pattern.keys }, pattern)[0];
  return verified(rows, pattern).select('s.post_id');
}

/** A subquery that gives a row if the post in `postIdColumn` matches. It looks at no other post. */
export function matchOf(db: Db, pattern: Pattern, postIdColumn: string): Query {
  return verified(db('post_search as s').whereRaw('s.post_id = ??', [postIdColumn]), pattern).select('s.post_id');
}

function verified(rows: Query, { required, forbidden }: Pattern): Query {
  for (const phrase of required) rows.whereRaw('s.tokens like ?', [`%${phrase}%`]);
  for (const phrase of forbidden) rows.whereRaw('s.tokens not like ?', [`%${phrase}%`]);
  return rows;
}

type Rows = [rows: Query, idColumn: string];

function sqliteRows(db: Db, strategy: Strategy, { forbidden }: Pattern): Rows {
  if (strategy.by === 'walk') return [db('post_search as s'), 's.post_id'];
  if (strategy.by === 'ids') return [db('post_search as s').whereIn('s.post_id', strategy.ids), 's.post_id'];
  const forbiddenWords = forbidden.map((phrase) => phrase.trim()).filter((phrase) => !phrase.includes(' '));
  const rows = db('post_search_words as w')
    .joinRaw('cross join post_search as s on s.post_id = w.rowid')
    .whereRaw('post_search_words match ?', [[`(${strategy.keys.join(' AND ')})`, ...forbiddenWords].join(' NOT ')]);
  return [rows, 'w.rowid'];
}

function mysqlRows(db: Db, strategy: Strategy): Rows {
  if (strategy.by === 'walk') return [db.from(db.raw('post_search as s force index (primary)')), 's.post_id'];
  const ids = strategy.by === 'ids' ? strategy.ids.clone() : inFulltext(db, strategy.keys).select('s.post_id as id');
  // The limit has the ids gathered and sorted by themselves, and `+ 0` keeps conditions on `s` out of that step.
  const rows = db.from(ids.limit(2 ** 32).as('m')).joinRaw('straight_join post_search as s on s.post_id = m.id + 0');
  return [rows, 'm.id'];
}

function inFulltext(db: Db, keys: string[]): Query {
  const expression = keys.map((key) => `+${key}`).join(' ');
  return db('post_search as s').whereRaw('match (s.tokens) against (? in boolean mode)', [expression]);
}
