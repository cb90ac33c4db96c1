import type { Db } from '../../db/connection.ts';
import { matchingEntries, OPENING_TOKENS } from '../../db/search-index/lookup.ts';
import { chooseStrategy, takeSample } from '../../db/search-index/strategy.ts';
import type { Pattern } from '../../text/search/tokens.ts';
import type { SearchScope } from './scope.ts';

export interface Candidate {
  id: number;
  createdAt: number;
  tokens: string;
}

export interface Lookup {
  pattern: Pattern;
  limit: number;
}

/** The first posts in scope that each lookup matches, counting from the lowest id or the highest. */
export async function findCandidates(
  db: Db,
  scope: SearchScope,
  lookups: Lookup[],
  order: 'asc' | 'desc',
): Promise<Candidate[]> {
  const sample = await takeSample(db, scope.range, scope.lastId);
  // A subquery for each row and not a join, which planners would turn around and so lose the early stop.
  const createdAt = scope.posts.clone().select('p.created_at').whereRaw('p.id = s.post_id');
  const found = new Map<number, Candidate>();
  for (const { pattern, limit } of lookups) {
    const strategy = chooseStrategy(db, pattern, sample, limit, scope.shortlist);
    const rows: Candidate[] = await matchingEntries(db, pattern, strategy, scope.range, order)
      .whereRaw('? is not null', [createdAt])
      .select('s.post_id as id', createdAt.clone().as('createdAt'), db.raw(OPENING_TOKENS))
      .limit(limit);
    for (const row of rows) found.set(row.id, row);
  }
  return [...found.values()];
}
