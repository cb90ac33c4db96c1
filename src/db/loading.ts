// Writing a whole database at once, as a restore does.

import type { Database } from 'better-sqlite3';
import type { Connection } from 'mysql2';
import { OperatorError } from '../../config/environment.ts';
import { runsOf } from './batches.ts';
import { type Db, type Trx, transact } from './connection.ts';
import { isMysql, tableNames } from './dialect.ts';
import { bindingMarks } from './queries.ts';
import type { Cell } from './snapshot.ts';

/** Escaping can double it, and that is still within the smallest usual max_allowed_packet, 4 MB. */
const STATEMENT_BYTES = 1_000_000;

/** A transaction in which foreign keys neither refuse nor cascade. */
export async function withoutForeignKeys<T>(db: Db, work: (trx: Trx) => Promise<T>): Promise<T> {
  if (isMysql(db)) {
    return transact(db, async (trx) => {
      await trx.raw('set foreign_key_checks = 0');
      return work(trx).finally(() => trx.raw('set foreign_key_checks = 1'));
    });
  }
  // SQLite ignores the pragma within a transaction, so an enclosing one must have come from here too.
  if (db.isTransaction) return work(db as Trx);
  await db.raw('pragma foreign_keys = off');
  return transact(db, work).finally(() => db.raw('pragma foreign_keys = on'));
}

export function dropTablesExcept(db: Db, kept: string): Promise<void> {
  return withoutForeignKeys(db, async (trx) => {
    // Sorted, so that a virtual table goes before the tables that it owns and takes with it.
    for (const name of (await tableNames(trx)).sort()) if (name !== kept) await trx.schema.dropTableIfExists(name);
  });
}

/** Inserts rows as they are, whether or not the rows that they point at have arrived. */
export function loadRows(db: Db, table: string, columns: string[], rows: Cell[][]): Promise<void> {
  const head = db.raw(`insert into ?? (${columns.map(() => '??')}) values`, [table, ...columns]).toQuery();
  const inserts = { table, ofOne: `${head} (${bindingMarks(columns)})`, ofMany: `${head} ?` };
  return withoutForeignKeys(db, (trx) => (isMysql(trx) ? loadIntoMysql : loadIntoSqlite)(trx, inserts, rows));
}

/** The statements for one row and, on MySQL, for a list of rows. */
interface Inserts {
  table: string;
  ofOne: string;
  ofMany: string;
}

async function loadIntoSqlite(trx: Trx, inserts: Inserts, rows: Cell[][]): Promise<void> {
  const connection: Database = await trx.client.acquireConnection();
  const statement = connection.prepare(inserts.ofOne);
  for (const row of rows) statement.run(row);
}

async function loadIntoMysql(trx: Trx, inserts: Inserts, rows: Cell[][]): Promise<void> {
  const connection: Connection = await trx.client.acquireConnection();
  const session = connection.promise();
  for (const run of runsOf(rows, bytesOf, STATEMENT_BYTES)) {
    const [first = []] = run;
    if (bytesOf(first) <= STATEMENT_BYTES) {
      await session.query(inserts.ofMany, [run]);
    } else {
      // Such a row is a run of its own. A prepared statement sends its blob as it is, not as twice as many hex digits.
      await requirePacketFor(trx, inserts.table, bytesOf(first));
      await session.execute(inserts.ofOne, first);
    }
  }
}

function bytesOf(row: Cell[]): number {
  const sizeOf = (value: Cell): number => (value === null || typeof value === 'number' ? 0 : Buffer.byteLength(value));
  return row.reduce<number>((sum, value) => sum + sizeOf(value) + 20, 0);
}

async function requirePacketFor(trx: Trx, table: string, bytes: number): Promise<void> {
  const [[{ most }]] = await trx.raw('select @@max_allowed_packet as most');
  if (bytes < most) return;
  throw new OperatorError(
    `A row of ${table} is too large for this server: raise its max_allowed_packet above ${bytes}, and restore again.`,
  );
}
