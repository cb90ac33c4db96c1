import { setTimeout as sleep } from 'node:timers/promises';
import knex, { type Knex } from 'knex';
import { type DatabaseConfig, OperatorError } from '../../config/environment.ts';
import { codeOf, isTransient } from './errors.ts';
import { mysqlOptions } from './mysql.ts';
import { sqliteOptions } from './sqlite.ts';

export type Db = Knex;
export type Trx = Knex.Transaction;
export type Query = Knex.QueryBuilder;

const RETRY_FOR_MS = 10_000;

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
export function transact<T>(db: Db, work: (trx: Trx) => Promise<T>): Promise<T> {
  return retrying(() => db.transaction(work));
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
