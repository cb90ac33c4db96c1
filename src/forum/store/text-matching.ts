import type { Db, Query } from '../../db/connection.ts';
import { highestId } from '../../db/queries.ts';
import { matchingIds, matchOf } from '../../db/search-index/lookup.ts';
import { likelyMatches, takeSample } from '../../db/search-index/strategy.ts';
import { msg } from '../../text/messages/message.ts';
import { MAX_QUERY_LENGTH, MAX_TERMS, parseQuery } from '../../text/search/query.ts';
import { type Pattern, patternOf } from '../../text/search/tokens.ts';
import { invalid } from '../refusal.ts';

/** With more matches than this, going through posts until a listing is full is quicker than gathering them all. */
const COMMON = 10_000;

/** The console's text filter: narrows to rows whose post matches, with no cap and no censoring. */
export function whereTextMatches(db: Db, query: Query, postIdColumn: string, text: string): Query {
  return query.whereIn(postIdColumn, matchingIds(db, patternFor(text)));
}

/** The same rows, tried one by one. For a common text, in a query with a limit. */
export function whereEachMatches(db: Db, query: Query, postIdColumn: string, text: string): Query {
  return query.whereRaw('? is not null', [matchOf(db, patternFor(text), postIdColumn)]);
}

export async function isCommon(db: Db, text: string): Promise<boolean> {
  const lastId = await highestId(db, 'posts');
  if (lastId <= COMMON) return false;
  return likelyMatches(await takeSample(db, { lowest: 0, highest: lastId }, lastId), patternFor(text)) > COMMON;
}

/** The filter chooses what bulk actions delete, so it refuses any text that would select more than it says. */
function patternFor(text: string): Pattern {
  const terms = parseQuery(text);
  if (terms.shortened) {
    throw invalid('text', msg('filter.tooManyTerms', { terms: MAX_TERMS, characters: MAX_QUERY_LENGTH }));
  }
  if (terms.wanted.length === 0) throw invalid('text', msg('filter.needsWord'));
  return patternOf(terms);
}
