import { acrossCluster, LOCK_TABLE } from './cluster-lock.ts';
import type { Db, Query, Trx } from './connection.ts';

export function isMysql(db: Db): boolean {
  return db.client.dialect === 'mysql';
}

export async function tableNames(db: Db): Promise<string[]> {
  if (!isMysql(db)) {
    return db('sqlite_master').where('type', 'table').whereRaw("name not glob 'sqlite_*'").pluck('name');
  }
  const rows: { name: string }[] = await db('information_schema.tables')
    .select('table_name as name')
    .whereRaw('table_schema = database()')
    .whereNot('table_name', LOCK_TABLE);
  return rows.map((row) => row.name);
}

/** Runs `work` while no other process on this database holds the same lock. */
export async function exclusively<T>(db: Db, work: (db: Db) => Promise<T>): Promise<T> {
  const connection = await db.client.acquireConnection();
  const name = "md5(concat('folkmoot:', database()))";
  try {
    await db.raw(`select get_lock(${name}, 3600)`).connection(connection);
    return await acrossCluster(db, () => work(db));
  } finally {
    await db.raw(`select release_lock(${name})`).connection(connection);
    await db.client.releaseConnection(connection);
  }
}

/** Inserts the rows that do not repeat a unique key. MySQL's INSERT IGNORE would hide other errors too. */
export async function insertMissing(trx: Trx, table: string, rows: Record<string, unknown>[]): Promise<void> {
  const [column] = Object.keys(rows[0] ?? {});
  if (!column) return;
  for (const chunk of chunks(rows)) {
    const insert = trx(table).insert(chunk).onConflict();
    await (isMysql(trx) ? insert.merge({ [column]: trx.ref(column) }) : insert.ignore());
  }
}

/** An inner join that the planner may not reorder. */
export function joinInOrder(db: Db): string {
  return isMysql(db) ? 'straight_join' : 'cross join';
}

/** Posts as `p`, with their topics as `t`. Left to itself, a planner starts from the topics and then sorts every post. */
export function postsWithTopics(db: Db): Query {
  return db('posts as p').joinRaw(`${joinInOrder(db)} topics as t on t.id = p.topic_id`);
}

/** Narrows to rows whose column contains `text`, taken literally. */
export function containing(query: Query, column: string, text: string): Query {
  return query.whereRaw('instr(??, ?) > 0', [column, text]);
}

export function containingInAnyCase(query: Query, column: string, text: string): Query {
  // SQLite's own lower() knows only ASCII. Ours is registered with each connection.
  const lower = query.client.dialect === 'mysql' ? 'lower' : 'unicode_lower';
  return query.whereRaw(`instr(${lower}(??), ${lower}(?)) > 0`, [column, text]);
}

/** Knex writes a SQLite insert as a compound select, which takes at most 500 terms. */
export function chunks<T>(items: readonly T[], size = 400): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}
