import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Db } from './connection.ts';

const MOST_KEYS = 32;

interface Batch<Key, Row> {
  keys: Set<Key>;
  rows: Promise<Row[]>;
}

/**
 * A look-up whose query is shared by the requests that arrive together: each gets the rows for all their keys. The
 * query starts only after the last has asked, so none of them can miss a write that was acknowledged before it.
 */
export function together<Key, Row>(
  find: (db: Db, ...keys: Key[]) => Promise<Row[]>,
): (db: Db, key: Key) => Promise<Row[]> {
  const gathering = new WeakMap<Db, Batch<Key, Row>>();

  function startBatch(db: Db): Batch<Key, Row> {
    const keys = new Set<Key>();
    const batch = { keys, rows: findAtEndOfTurn(db, keys) };
    gathering.set(db, batch);
    return batch;
  }

  async function findAtEndOfTurn(db: Db, keys: Set<Key>): Promise<Row[]> {
    await endOfTurn();
    // A batch that filled up has already been replaced.
    if (gathering.get(db)?.keys === keys) gathering.delete(db);
    return find(db, ...keys);
  }

  return (db, key) => {
    // A transaction has nobody to share with, and may be keeping others waiting.
    if (db.isTransaction) return find(db, key);
    const current = gathering.get(db);
    const batch = current && current.keys.size < MOST_KEYS ? current : startBatch(db);
    batch.keys.add(key);
    return batch.rows;
  };
}
