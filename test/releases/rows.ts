import Sqlite from 'better-sqlite3';

/** Knex's tables and the search index are no part of what users stored. */
const NOT_DATA = /^(sqlite_|knex_migrations|post_search)/;

/** Each table's rows and the last id that it gave out, read without any of Folkmoot's code. */
export function tablesIn(file: string) {
  const db = new Sqlite(file);
  try {
    const names = db.prepare("select name from sqlite_master where type = 'table' order by name").pluck().all();
    return names
      .filter((name) => !NOT_DATA.test(name))
      .map((name) => ({
        name,
        rows: db.prepare(`select * from "${name}"`).all(),
        key: db.prepare('select name from pragma_table_info(?) where pk > 0').pluck().all(name),
        lastId: db.prepare('select seq from sqlite_sequence where name = ?').pluck().get(name) ?? 0,
      }));
  } finally {
    db.close();
  }
}
