// Released migrations are built from these, so what they do must never change.
import type { Knex } from 'knex';

type Table = Knex.CreateTableBuilder;
type Column = Knex.ColumnBuilder;

export const isMysql = (db: Knex): boolean => db.client.dialect === 'mysql';

/** MySQL commits each DDL statement, so a migration that was cut off starts by dropping its half-made tables. */
export async function createTables(db: Knex, tables: Record<string, (table: Table) => void>): Promise<void> {
  for (const name of Object.keys(tables).reverse()) await db.schema.dropTableIfExists(name);
  for (const [name, define] of Object.entries(tables)) {
    await db.schema.createTable(name, (table) => {
      if (isMysql(db)) {
        table.engine('InnoDB');
        table.charset('utf8mb4');
        table.collate('utf8mb4_bin');
      }
      define(table);
    });
  }
}

/** Adds those that the table lacks, since a migration that was cut off on MySQL has added some. */
export async function addColumns(
  db: Knex,
  table: string,
  columns: Record<string, (table: Table, name: string) => void>,
): Promise<void> {
  const present = await db(table).columnInfo();
  const lacking = Object.entries(columns).filter(([name]) => !(name in present));
  await db.schema.alterTable(table, (t) => {
    for (const [name, define] of lacking) define(t, name);
  });
}

/** Milliseconds since 1970, UTC. */
export const time = (table: Table, name: string): Column => table.bigInteger(name);

export const flag = (table: Table, name: string, initial = 0): Column =>
  table.tinyint(name).notNullable().defaultTo(initial);

export const counter = (table: Table, name: string, initial = 0): Column =>
  table.integer(name).notNullable().defaultTo(initial);

/** An id with no foreign key: it closes a cycle, or must outlive the row that it names. */
export const pointer = (table: Table, name: string): Column => table.integer(name).unsigned();

/** MySQL's TEXT holds 65,535 bytes, too few for a post of 50,000 characters. */
export const longText = (table: Table, name: string): Column => table.text(name, 'mediumtext');

/** For a column that is nearly always null. SQLite can leave those rows out, which makes each insert cheaper. */
export function sparseIndex(db: Knex, table: Table, name: string): void {
  table.index([name], undefined, isMysql(db) ? {} : { predicate: db.whereNotNull(name) });
}

export function reference(table: Table, name: string, to: string, onDelete: string): Column {
  table.foreign(name).references('id').inTable(to).onDelete(onDelete);
  return pointer(table, name);
}

/** The row goes when its owner does. */
export const owner = (table: Table, name: string, to: string): Column =>
  reference(table, name, to, 'CASCADE').notNullable();

/** Members are anonymised and never deleted, so what they wrote keeps an author. */
export const author = (table: Table, name = 'author_id'): Column => reference(table, name, 'members', 'RESTRICT');
