import knex, { type Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { codeOf, isUnwritable } from './errors.ts';
import { mysqlOptions } from './mysql.ts';
import { sqliteOptions } from './sqlite.ts';
import { commitAlone, commitTogether, retrying } from './transactions.ts';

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

/** What lets transactions that arrive together share their costs. */
export interface Company {
  /** Names the command. Works of one kind share their deferred writes. */
  kind: string;
  /** Names what it will lock. Works that want the same share a commit, and in SQLite all want the same. */
  contendsFor: string;
}

/** Runs `work` in a transaction. After a deadlock or a rollback it is run again, so it must have no other effects. */
export async function transact<T>(db: Db, work: (trx: Trx) => Promise<T>, company?: Company): Promise<T> {
  const lane = db.client.dialect === 'mysql' ? company?.contendsFor : 'the file';
  try {
    return await (lane ? commitTogether(db, work, lane, company?.kind) : commitAlone(db, work));
  } catch (error) {
    if (isUnwritable(error)) unwritable.add(db);
    throw error;
  }
}
