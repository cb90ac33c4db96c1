import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type { Database, Statement } from 'better-sqlite3';
import type { Knex } from 'knex';
import { LRUCache } from 'lru-cache';

interface StockClient {
  acquireRawConnection(): Promise<Database>;
  query(connection: Database, query: unknown): Promise<unknown>;
}

const StockClient: new (config: unknown) => StockClient = createRequire(import.meta.url)(
  'knex/lib/dialects/better-sqlite3/index.js',
);

class SqliteClient extends StockClient {
  override async acquireRawConnection(): Promise<Database> {
    const connection = await super.acquireRawConnection();
    connection.pragma('journal_mode = WAL');
    // better-sqlite3 defaults to NORMAL, under which a power cut can lose acknowledged posts.
    connection.pragma('synchronous = FULL');
    // Every checkpoint rewrites the same few busy pages, so replies are cheaper with a quarter as many checkpoints.
    connection.pragma('wal_autocheckpoint = 4000');
    // A quarter of the driver's default. The system caches the file too, and for all workers at once.
    connection.pragma('cache_size = -4000');
    connection.pragma('foreign_keys = ON');
    connection.pragma('secure_delete = FAST');
    connection.function('unicode_lower', (text: string) => text.toLowerCase());
    reuseStatements(connection);
    return connection;
  }

  override query(connection: Database, query: unknown): Promise<unknown> {
    if (query === 'BEGIN;') return this.begin(connection);
    if (query === 'COMMIT;') return this.commit(connection);
    return super.query(connection, query);
  }

  // A deferred transaction fails outright when it must upgrade to a write, so take the write lock first.
  private async begin(connection: Database): Promise<unknown> {
    // Waiting inside SQLite would stall the whole process. `transact` waits instead, and readers go on.
    connection.exec('PRAGMA busy_timeout = 0');
    try {
      return await super.query(connection, 'BEGIN IMMEDIATE;');
    } finally {
      connection.exec('PRAGMA busy_timeout = 5000');
    }
  }

  // A failed COMMIT can leave the transaction open, and Knex would hand it so to the next request.
  private async commit(connection: Database): Promise<unknown> {
    try {
      return await super.query(connection, 'COMMIT;');
    } finally {
      if (connection.inTransaction) connection.exec('ROLLBACK');
    }
  }
}

/** Knex prepares every query anew, which costs more than running most of them. */
function reuseStatements(connection: Database): void {
  const prepare = connection.prepare.bind(connection);
  // SQLite plans for the value of a bare `limit ?`, and so would prepare the statement again at every run.
  const memoMethod = (sql: string): Statement => prepare(sql.replaceAll(' limit ?', ' limit ? + 0'));
  const statements = new LRUCache<string, Statement>({ max: 300, memoMethod });
  const reusable = (sql: string): boolean =>
    sql.length < 3000 && /^(select|insert|update|delete|BEGIN|COMMIT)/.test(sql);
  connection.prepare = ((sql: string) => (reusable(sql) ? statements.memo(sql) : prepare(sql))) as Database['prepare'];
}

export function sqliteOptions(filename: string): Knex.Config {
  mkdirSync(dirname(filename), { recursive: true, mode: 0o700 });
  return {
    client: SqliteClient as unknown as typeof Knex.Client,
    connection: { filename },
    useNullAsDefault: true,
  };
}
