// What the database says about its own tables, so that a new one cannot be forgotten by a backup or a check.
import type { Db } from './connection.ts';
import { isMysql, tableNames } from './dialect.ts';

export interface Table {
  name: string;
  columns: string[];
  key: string[];
  /** The text and blob columns, whose values can be large. */
  bulky: string[];
}

export interface ForeignKey {
  column: string;
  parent: string;
  target: string;
}

/** Exists from the first step of a restore until its last. */
export const RESTORE_MARK = 'unfinished_restore';

const isData = (name: string): boolean => !/^(knex_migrations|post_search)/.test(name) && name !== RESTORE_MARK;

/** Every table but Knex's own and the search index, which is derived. */
export async function dataTables(db: Db): Promise<Table[]> {
  const tables: Table[] = [];
  for (const name of (await tableNames(db)).filter(isData).sort()) {
    const columns = await columnsOf(db, name);
    const keyed = columns.filter((column) => column.place > 0).sort((a, b) => a.place - b.place);
    tables.push({
      name,
      columns: columns.map((column) => column.name),
      key: keyed.map((column) => column.name),
      bulky: columns.filter((column) => /text|blob/i.test(column.type)).map((column) => column.name),
    });
  }
  return tables;
}

/** `place` counts from 1 within the primary key, and is 0 outside it. */
async function columnsOf(db: Db, table: string): Promise<{ name: string; type: string; place: number }[]> {
  if (!isMysql(db)) return db.raw('select name, type, pk as place from pragma_table_info(?)', [table]);
  const [columns = []] = await db.raw<[{ Field: string; Type: string }[]]>('show columns from ??', [table]);
  const primary = "show keys from ?? where Key_name = 'PRIMARY'";
  const [keys = []] = await db.raw<[{ Column_name: string }[]]>(primary, [table]);
  const key = keys.map((part) => part.Column_name);
  return columns.map(({ Field, Type }) => ({ name: Field, type: Type, place: key.indexOf(Field) + 1 }));
}

export async function foreignKeysOf(db: Db, table: string): Promise<ForeignKey[]> {
  if (!isMysql(db)) {
    const fields = '"from" as "column", "table" as parent, "to" as target';
    return db.raw(`select ${fields} from pragma_foreign_key_list(?)`, [table]);
  }
  return db('information_schema.key_column_usage')
    .whereRaw('table_schema = database() and table_name = ? and referenced_table_name is not null', [table])
    .select('column_name as column', 'referenced_table_name as parent', 'referenced_column_name as target');
}

/** The highest id that the table has ever given out, or 0. After a purge it can be higher than any row's. */
export async function lastIdOf(db: Db, table: string): Promise<number> {
  if (!isMysql(db)) {
    if (!(await db.schema.hasTable('sqlite_sequence'))) return 0;
    return (await db('sqlite_sequence').where({ name: table }).first('seq'))?.seq ?? 0;
  }
  // MySQL 8 answers from a day-old cache if information_schema is asked.
  const [[definition]] = await db.raw('show create table ??', [table]);
  return Number(/^\).* AUTO_INCREMENT=(\d+)/m.exec(definition['Create Table'])?.[1] ?? 1) - 1;
}

/** Makes sure that no id up to `lastId` is given out again. */
export async function retireIds(db: Db, table: string, lastId: number): Promise<void> {
  if (lastId <= (await lastIdOf(db, table))) return;
  if (isMysql(db)) {
    await db.raw('alter table ?? auto_increment = ?', [table, lastId + 1]);
  } else {
    await db('sqlite_sequence').where({ name: table }).delete();
    await db('sqlite_sequence').insert({ name: table, seq: BigInt(lastId) });
  }
}
