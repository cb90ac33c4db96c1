import type { Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { migrations } from '../../migrations/index.ts';
import { type Db, transact } from './connection.ts';
import { exclusively, isMysql, tableNames } from './dialect.ts';

export const MIGRATIONS = Object.keys(migrations);

/** Brings the schema up to date, or as far as `names` goes. Safe to call from several processes at once. */
export async function migrate(db: Db, config: DatabaseConfig, names = MIGRATIONS): Promise<void> {
  const applied = await appliedMigrations(db);
  if (names.every((name) => applied.includes(name))) return;
  if (config.dialect === 'sqlite' && applied.length > 0) {
    await db.raw('vacuum into ?', [`${config.filename}.before-upgrade-${Date.now()}-${process.pid}`]);
  }
  await (isMysql(db) ? exclusively : withoutForeignKeys)(db, async (locked) => {
    const options = { migrationSource: sourceOf(names), disableTransactions: true };
    // We hold a lock that ends with its process, so Knex's own can only be left over from a crash.
    await locked.migrate.forceFreeMigrationsLock(options);
    await locked.migrate.latest(options);
  });
}

export async function appliedMigrations(db: Db): Promise<string[]> {
  const tables = await tableNames(db);
  if (tables.length === 0) return [];
  const applied: string[] = tables.includes('knex_migrations')
    ? await db('knex_migrations').orderBy('name').pluck('name')
    : [];
  if (!tables.includes('knex_migrations') || (applied.length > 0 && !applied.includes(MIGRATIONS[0] ?? ''))) {
    throw new OperatorError("This database holds another program's tables: point DATABASE_URL at an empty one.");
  }
  const unknown = applied.find((name) => !MIGRATIONS.includes(name));
  if (unknown) {
    throw new OperatorError(
      `This database was last used by a newer Folkmoot (it has migration ${unknown}): upgrade Folkmoot to open it.`,
    );
  }
  return applied;
}

/** Knex alters a SQLite table by rebuilding it, which with foreign keys on deletes every cascading child row. */
async function withoutForeignKeys(db: Db, work: (db: Db) => Promise<void>): Promise<void> {
  await db.raw('pragma foreign_keys = off');
  try {
    await transact(db, async (trx) => {
      await work(trx);
      const [broken]: { table: string }[] = await trx.raw('pragma foreign_key_check');
      if (broken) throw new Error(`A migration left rows of ${broken.table} without their parent.`);
    });
  } finally {
    await db.raw('pragma foreign_keys = on');
  }
}

function sourceOf(names: string[]): Knex.MigrationSource<string> {
  return {
    getMigrations: async () => names,
    getMigrationName: (name) => name,
    getMigration: async (name) => ({
      up: async (db) => migrations[name]?.up(db),
      down: () => Promise.reject(new Error('Migrations only go forward: restore a backup instead.')),
    }),
  };
}
