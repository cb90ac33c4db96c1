import { setTimeout as sleep } from 'node:timers/promises';
import knex, { type Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { codeOf, isTransient, isUnwritable } from './errors.ts';
import { mysqlOptions } from './mysql.ts';
import { sqliteOptions } from './sqlite.ts';

export type Db = Knex;
export type Trx = Knex.Transaction;
export type Query = Knex.QueryBuilder;

const RETRY_FOR_MS = 10_000;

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

/** Runs `work` in a transaction, again if it met a deadlock or a busy database, so it must have no other effects. */
export async function transact<T>(db: Db, work: (trx: Trx) => Promise<T>): Promise<T> {
  try {
    return await retrying(() => transactOnce(db, work));
  } catch (error) {
    if (isUnwritable(error)) unwritable.add(db);
    throw error;
  }
}

async function transactOnce<T>(db: Db, work: (trx: Trx) => Promise<T>): Promise<T> {
  let cause: unknown;
  try {
    return await db.transaction(async (trx) => {
      // Knex calls this even after BEGIN has failed, though it has reported that failure already.
      if (trx.isCompleted()) throw new Error('The transaction did not begin.');
      try {
        return await work(trx);
      } catch (error) {
        cause = error;
        throw error;
      }
    });
  } catch (error) {
    // When the database has ended the transaction itself, ROLLBACK fails, and Knex reports that instead of the cause.
    throw cause ?? error;
  }
}

async function retrying<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + RETRY_FOR_MS;
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isTransient(error) || Date.now() > deadline) throw error;
      await sleep(1 + Math.random() * Math.min(tries * 2, 20));
    }
  }
}
