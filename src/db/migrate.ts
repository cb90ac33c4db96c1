import { rename, writeFile } from 'node:fs/promises';
import type { Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { migrations } from '../../migrations/index.ts';
import { connect, type Db } from './connection.ts';
import { exclusively, isMysql, tableNames } from './dialect.ts';
import { isTransient } from './errors.ts';
import { withoutForeignKeys } from './loading.ts';
import { lastIdOf, RESTORE_MARK, retireIds } from './schema.ts';

export const MIGRATIONS = Object.keys(migrations);

const WAIT_FOR_LOCK_MS = 3_600_000;

/** Brings the schema up to date, or as far as `names` goes. Safe to call from several processes at once. */
export async function migrate(db: Db, config: DatabaseConfig, names = MIGRATIONS): Promise<void> {
  const lacksSome = (applied: string[]): boolean => names.some((name) => !applied.includes(name));
  if (!lacksSome(await appliedMigrations(db))) return;
  await withSchemaLock(db, async (locked) => {
    const applied = await appliedMigrations(locked);
    if (!lacksSome(applied)) return;
    if (config.dialect === 'sqlite' && applied.length > 0) await keepCopy(config.filename);
    await applyMigrations(locked, names);
  });
}

/** Refuses a database that this release must not touch. */
export async function appliedMigrations(db: Db): Promise<string[]> {
  const tables = await tableNames(db);
  if (tables.length === 0) return [];
  if (tables.includes(RESTORE_MARK)) {
    throw new OperatorError(
      'A restore into this database has not finished: wait for it or, if it has stopped, run "folkmoot restore" again.',
    );
  }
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

/**
 * Lets one process at a time change the schema. On SQLite the lock is a transaction, and one without foreign keys:
 * Knex alters a table by rebuilding it, which with them on would delete every cascading child row.
 */
export async function withSchemaLock<T>(db: Db, work: (locked: Db) => Promise<T>): Promise<T> {
  if (isMysql(db)) return exclusively(db, work);
  const deadline = Date.now() + WAIT_FOR_LOCK_MS;
  for (;;) {
    try {
      return await withoutForeignKeys(db, work);
    } catch (error) {
      if (!isTransient(error) || Date.now() > deadline) throw error;
    }
  }
}

/** The caller holds the schema lock. */
export async function applyMigrations(locked: Db, names: string[], from = migrations): Promise<void> {
  const options = { migrationSource: migrationSource(names, from), disableTransactions: true };
  // Our lock ends with its process, so Knex's own can only be left over from a crash.
  await locked.migrate.forceFreeMigrationsLock(options);
  if (isMysql(locked)) {
    // The first call has Knex create its table, in which the time is a TIMESTAMP, and so ends in 2038.
    await locked.migrate.currentVersion(options);
    await locked.raw('alter table knex_migrations modify migration_time datetime null');
  }
  const latest = () => locked.migrate.latest(options);
  await (isMysql(locked) ? latest() : guardingRebuilds(locked, latest));
}

/** A rebuilt SQLite table forgets the ids that it gave out, and nothing checks its references meanwhile. */
async function guardingRebuilds(db: Db, work: () => Promise<unknown>): Promise<void> {
  const orphans = async (): Promise<number> =>
    (await db.raw('select count(*) as n from pragma_foreign_key_check'))[0].n;
  const lastIds = new Map<string, number>();
  for (const table of await tableNames(db)) lastIds.set(table, await lastIdOf(db, table));
  const before = await orphans();
  await work();
  if ((await orphans()) > before) throw new Error('A migration left rows without their parent.');
  for (const table of await tableNames(db)) await retireIds(db, table, lastIds.get(table) ?? 0);
}

async function keepCopy(filename: string): Promise<void> {
  const partial = `${filename}.before-upgrade.partial`;
  await writeFile(partial, '', { mode: 0o600 });
  // VACUUM cannot run within the transaction that holds the lock.
  const reader = await connect({ dialect: 'sqlite', filename });
  await reader.raw('vacuum into ?', [partial]).finally(() => reader.destroy());
  await rename(partial, `${filename}.before-upgrade-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`);
}

function migrationSource(names: string[], from: typeof migrations): Knex.MigrationSource<string> {
  return {
    getMigrations: async () => names,
    getMigrationName: (name) => name,
    getMigration: async (name) => ({
      up: async (db) => from[name]?.up(db),
      down: () => Promise.reject(new Error('Migrations only go forward: restore a backup instead.')),
    }),
  };
}
