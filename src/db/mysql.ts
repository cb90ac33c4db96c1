import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Knex } from 'knex';
import type { Connection } from 'mysql2';
import { codeOf } from './errors.ts';

/** A statement that takes longer than this makes us ask whether its server still answers. */
const ASK_AFTER_MS = 1000;
/** The wait for its answer is counted in ticks, not by the clock, so that a stall of this process does not use it up. */
const SILENT_TICKS = 30;
const TICK_MS = 100;

const SESSION = [
  // Counts taken after a row lock must see what the previous holder committed.
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
  "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', innodb_lock_wait_timeout = 10",
];

/** Gives a row on a node of a cluster, and none elsewhere. */
export const ON_GALERA = "SHOW VARIABLES WHERE Variable_name = 'wsrep_on' AND Value = 'ON'";

type Link = Connection & { stream: Socket };

interface StockClient {
  driver: { createConnection(settings: unknown): Link };
  connectionSettings: object;
  acquireRawConnection(): Promise<Link>;
  query(connection: Link, query: unknown): Promise<unknown>;
}

const StockClient: new (config: unknown) => StockClient = createRequire(import.meta.url)(
  'knex/lib/dialects/mysql2/index.js',
);

/**
 * A frozen or unplugged server closes no connection, so its clients would wait for ever. A deadline on statements
 * would cut off migrations and backups too. Instead, a statement may go on while its server accepts new connections.
 */
function watchOver(open: () => Link) {
  const links = new Set<Link>();
  let asking = false;

  async function askServer(): Promise<void> {
    if (asking) return;
    asking = true;
    const alive = await greets(open());
    asking = false;
    // If the server does not answer, its idle connections are dead as well.
    if (!alive) for (const link of links) cut(link);
  }

  return {
    add(link: Link): void {
      links.add(link);
      link.stream.once('close', () => links.delete(link));
    },
    during<T>(statement: Promise<T>): Promise<T> {
      const timer = setInterval(askServer, ASK_AFTER_MS);
      return statement.finally(() => clearInterval(timer));
    },
  };
}

/** Whether the server answers a new connection at all. Even "too many connections" shows that it is alive. */
function greets(probe: Link): Promise<boolean> {
  let ticks = 0;
  const clock = setInterval(() => ++ticks === SILENT_TICKS && cut(probe), TICK_MS);
  probe.on('error', () => {});
  return new Promise((resolve) => {
    probe.connect((error) => {
      clearInterval(clock);
      if (!error) probe.end();
      resolve(!/^E(TIMEDOUT|HOSTUNREACH|NETUNREACH)$/.test(codeOf(error)));
    });
  });
}

function cut(link: Link): void {
  link.stream.destroy(Object.assign(new Error('The database server does not answer'), { code: 'ETIMEDOUT' }));
}

async function prepareSession(connection: Connection): Promise<void> {
  const session = connection.promise();
  for (const statement of SESSION) await session.query(statement);
  const [galera] = await session.query(ON_GALERA);
  // On a cluster, wait for other nodes' acknowledged writes before reading or changing anything.
  if (Array.isArray(galera) && galera.length > 0) await session.query('SET SESSION wsrep_sync_wait = 7');
}

export function mysqlOptions(url: string): Knex.Config {
  let watch: ReturnType<typeof watchOver>;

  // A class for each pool, because Knex makes a transaction's client from the prototype alone.
  class MysqlClient extends StockClient {
    override async acquireRawConnection(): Promise<Link> {
      watch ??= watchOver(() => this.driver.createConnection({ ...this.connectionSettings, connectTimeout: 0 }));
      const link = await super.acquireRawConnection();
      watch.add(link);
      await watch.during(prepareSession(link)).catch((error: unknown) => {
        link.destroy();
        throw error;
      });
      return link;
    }

    override query(link: Link, query: unknown): Promise<unknown> {
      return watch.during(super.query(link, query));
    }
  }

  return {
    client: MysqlClient as unknown as typeof Knex.Client,
    connection: { uri: url, charset: 'utf8mb4', decimalNumbers: true, connectTimeout: 3000, trace: false },
    acquireConnectionTimeout: 5000,
    pool: { min: 0, max: 10 },
  };
}
