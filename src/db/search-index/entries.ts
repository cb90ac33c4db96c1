// `post_search` holds one row of tokens for each post. The database keeps its full-text index in step with it.
import type { Db, Query, Trx } from '../connection.ts';
import { chunks } from '../dialect.ts';

export interface Entry {
  post_id: number;
  tokens: string;
}

/** Well under MariaDB's usual limit of 16 MB for a statement. */
const STATEMENT_BYTES = 2_000_000;

export async function storeEntries(trx: Trx, entries: Entry[]): Promise<void> {
  const longest = entries.reduce((most, entry) => Math.max(most, entry.tokens.length), 1);
  for (const chunk of chunks(entries, Math.min(400, Math.ceil(STATEMENT_BYTES / longest)))) {
    await trx('post_search').insert(chunk).onConflict('post_id').merge(['tokens']);
  }
}

export async function removeEntries(trx: Trx, ids: number[]): Promise<void> {
  for (const chunk of chunks(ids)) await trx('post_search').whereIn('post_id', chunk).delete();
}

export function entries(db: Db): Query {
  return db('post_search');
}
