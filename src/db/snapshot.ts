import { runsOf } from './batches.ts';
import { connect, type Db } from './connection.ts';
import { isMysql } from './dialect.ts';
import type { Table } from './schema.ts';

export type Value = string | number | Buffer | null;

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

/** All of a table's rows in key order, in pages of bounded weight. Each row lists its values as `columns` does. */
export async function* pagesOf(snapshot: Db, { name, columns, key, bulky }: Table): AsyncGenerator<Value[][]> {
  const weight = snapshot.raw(
    `${[...bulky.map(() => 'coalesce(octet_length(??), 0)'), '0'].join(' + ')} as bytes`,
    bulky,
  );
  let last: Record<string, Value> | undefined;
  const rest = () => {
    const rows = snapshot(name).orderBy(key);
    if (!last) return rows;
    const after = key.map((column) => last?.[column] ?? null);
    const each = (mark: string): string => key.map(() => mark).join(', ');
    // MariaDB uses no index for a comparison of tuples, so the first column is bounded by itself too.
    rows.whereRaw('?? >= ?', [...key.slice(0, 1), ...after.slice(0, 1)]);
    return rows.whereRaw(`(${each('??')}) > (${each('?')})`, [...key, ...after]);
  };
  for (;;) {
    const ahead: { bytes: number }[] = await rest().limit(PAGE_ROWS).select(weight);
    if (ahead.length === 0) return;
    for (const { length } of runsOf(ahead, (row) => row.bytes, PAGE_BYTES)) {
      const rows: Record<string, Value>[] = await rest().limit(length).select(columns);
      last = rows.at(-1);
      yield rows.map((row) => columns.map((column) => row[column] ?? null));
    }
  }
}
