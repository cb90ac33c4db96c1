import type { Db, Query } from '../../db/connection.ts';
import { matchingIds } from '../../db/search-index/lookup.ts';
import { MAX_QUERY_LENGTH, MAX_TERMS, parseQuery } from '../../text/search/query.ts';
import { patternOf } from '../../text/search/tokens.ts';
import { figure } from '../fields.ts';
import { invalid } from '../refusal.ts';

/**
 * The console's text filter: narrows to rows whose post matches, with no cap and no censoring.
 * It chooses what bulk actions delete, so it refuses any text that would select more than it says.
 */
export function whereTextMatches(db: Db, query: Query, postIdColumn: string, text: string): Query {
  const terms = parseQuery(text);
  if (terms.shortened) {
    throw invalid('text', `Use at most ${MAX_TERMS} words or phrases, in ${figure(MAX_QUERY_LENGTH)} characters.`);
  }
  if (terms.wanted.length === 0) throw invalid('text', 'Enter at least one word that the text must contain.');
  return query.whereIn(postIdColumn, matchingIds(db, patternOf(terms)));
}
