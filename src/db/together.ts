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
  const open = new WeakMap<Db, Batch<Key, Row>>();

  async function findSoon(db: Db, keys: Set<Key>): Promise<Row[]> {
    await endOfTurn();
    if (open.get(db)?.keys === keys) open.delete(db);
    return find(db, ...keys);
  }

  return (db, key) => {
    // A transaction has nobody to share with, and may be keeping others waiting.
    if (db.isTransaction) return find(db, key);
    let batch = open.get(db);
    if (!batch || batch.keys.size === MOST_KEYS) {
      const keys = new Set<Key>();
      batch = { keys, rows: findSoon(db, keys) };
      open.set(db, batch);
    }
    batch.keys.add(key);
    return batch.rows;
  };
}
