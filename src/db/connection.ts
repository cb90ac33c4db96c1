import knex, { type Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { codeOf, isUnwritable } from './errors.ts';
import { commitTogether, SQLITE_LANE } from './lanes.ts';
import { mysqlOptions } from './mysql.ts';
import { sqliteOptions } from './sqlite.ts';
import { commitAlone, retrying } from './transactions.ts';

export type Db = Knex;
export type Trx = Knex.Transaction;
export type Query = Knex.QueryBuilder;

/** The databases that refused a write for lack of room or of permission, and have not been seen to recover. */
export const unwritable = new WeakSet<Db>();

export async function connect(config: DatabaseConfig): Promise<Db> {
  let db: Db | undefined;
  try {
    const options = config.dialect === 'sqlite' ? sqliteOptions(config.filename) : mysqlOptions(config.url);
    // Errors reach the caller, so Knex need not print them, nor fill them with members' text.
    const opened = knex({ ...options, compileSqlOnError: false, log: { warn() {}, error() {} } });
    db = opened;
    await retrying(() => opened.raw('select 1'));
    return opened;
  } catch (error) {
    await db?.destroy();
    const cause = (error instanceof Error && error.message) || codeOf(error);
    throw new OperatorError(
      config.dialect === 'sqlite'
        ? `Cannot open ${config.filename} (${cause}): point DATABASE_URL at a SQLite file in a folder that you can write to.`
        : `Cannot use the database at ${config.place} (${cause}): check that its server is running and that DATABASE_URL is right.`,
    );
  }
}

/**
 * Runs `work` in a transaction. After a deadlock or a rollback it is run again, so it must have no other effects.
 * `kind` names the command. On MySQL, work of one kind wants the same locks and shares commits. On SQLite all work does.
 */
export async function transact<T>(db: Db, work: (trx: Trx) => Promise<T>, kind?: string): Promise<T> {
  const lane = db.client.dialect === 'mysql' ? kind : SQLITE_LANE;
  try {
    return await (lane ? commitTogether(db, work, lane) : commitAlone(db, work));
  } catch (error) {
    if (isUnwritable(error)) unwritable.add(db);
    throw error;
  }
}
