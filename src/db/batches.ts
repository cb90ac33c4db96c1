import { setTimeout as sleep } from 'node:timers/promises';
import type { Db, Query } from './connection.ts';
import { isMysql } from './dialect.ts';

/** Longer than `transact` ever sleeps between two tries, so that a waiting writer is sure to get one in. */
const SQLITE_PAUSE_MS = 25;
const MYSQL_PAUSE_MS = 2;

/** For between batches. SQLite keeps no queue for its write lock, so others get it only if it is left free a while. */
export function letOthersWrite(db: Db, batchMs = Infinity): Promise<void> {
  return sleep(isMysql(db) ? MYSQL_PAUSE_MS : Math.min(SQLITE_PAUSE_MS, 5 + batchMs / 4));
}

/** The rows of a query in rising order of `id`, a batch at a time. */
export async function* byId<Row extends { id: number }>(query: Query, size = 1000): AsyncGenerator<Row[]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: Row[] = await query.clone().where('id', '>', after).orderBy('id').limit(size);
    if (rows.length > 0) yield rows;
    after = rows.length === size ? rows.at(-1)?.id : undefined;
  }
}

/** Consecutive items that together weigh at most `most`. A heavier item is a run of its own. */
export function* runsOf<T>(items: Iterable<T>, weightOf: (item: T) => number, most: number): Generator<T[]> {
  let run: T[] = [];
  let total = 0;
  for (const item of items) {
    const weight = weightOf(item);
    if (run.length > 0 && total + weight > most) {
      yield run;
      [run, total] = [[], 0];
    }
    run.push(item);
    total += weight;
  }
  if (run.length > 0) yield run;
}
