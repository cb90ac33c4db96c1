import { runsOf } from './batches.ts';
import type { Query } from './connection.ts';
import { connect, type Db } from './connection.ts';
import { isMysql } from './dialect.ts';
import { bindingMarks } from './queries.ts';
import type { Table } from './schema.ts';

export type Cell = string | number | Buffer | null;

const PAGE_ROWS = 500;
const PAGE_BYTES = 1_000_000;

/** Every read that `work` makes sees the database as of one moment, and no writer waits for it. */
export async function inSnapshot<T>(db: Db, work: (snapshot: Db) => Promise<T>): Promise<T> {
  if (isMysql(db)) return db.transaction(work, { isolationLevel: 'repeatable read' });
  // Our SQLite transactions take the write lock and the pool's only connection, so this needs its own.
  const reader = await connect({ dialect: 'sqlite', filename: db.client.config.connection.filename });
  try {
    await reader.raw('begin deferred');
    return await work(reader);
  } finally {
    await reader.destroy();
  }
}

type Row = Record<string, Cell>;

/** All of a table's rows in key order, in pages of bounded weight. Each row lists its values as `columns` does. */
export async function* pagesOf(snapshot: Db, table: Table): AsyncGenerator<Cell[][]> {
  const { columns } = table;
  let last: Row | undefined;
  for (;;) {
    const sizes = await sizesOf(snapshot, table, rowsAfter(snapshot, table, last).limit(PAGE_ROWS));
    if (sizes.length === 0) return;
    for (const { length } of runsOf(sizes, (bytes) => bytes, PAGE_BYTES)) {
      const rows: Row[] = await rowsAfter(snapshot, table, last).limit(length).select(columns);
      last = rows.at(-1);
      yield rows.map((row) => columns.map((column) => row[column] ?? null));
    }
  }
}

function rowsAfter(db: Db, { name, key }: Table, last: Row | undefined): Query {
  const rows = db(name).orderBy(key);
  if (!last) return rows;
  const lastKey = key.map((column) => last[column] ?? null);
  // MariaDB uses no index for a comparison of tuples, so the first column is bounded by itself too.
  rows.whereRaw('?? >= ?', [...key.slice(0, 1), ...lastKey.slice(0, 1)]);
  return rows.whereRaw(`(${key.map(() => '??').join()}) > (${bindingMarks(lastKey)})`, [...key, ...lastKey]);
}

/** The bytes of text and blobs in each row, without reading them. */
async function sizesOf(db: Db, { bulky }: Table, rows: Query): Promise<number[]> {
  const sum = [...bulky.map(() => 'coalesce(octet_length(??), 0)'), '0'].join(' + ');
  const sizes: { bytes: number }[] = await rows.select(db.raw(`${sum} as bytes`, bulky));
  return sizes.map((row) => row.bytes);
}
