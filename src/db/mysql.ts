import type { Knex } from 'knex';
import type { Connection } from 'mysql2';

const SESSION = [
  // Counts taken after a row lock must see what the previous holder committed.
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
  "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', innodb_lock_wait_timeout = 10",
];

async function prepareSession(connection: Connection): Promise<void> {
  const session = connection.promise();
  for (const statement of SESSION) await session.query(statement);
  const [galera] = await session.query("SHOW VARIABLES WHERE Variable_name = 'wsrep_on' AND Value = 'ON'");
  // On a cluster, wait for other nodes' acknowledged writes before reading or changing anything.
  if (Array.isArray(galera) && galera.length > 0) await session.query('SET SESSION wsrep_sync_wait = 7');
}

export function mysqlOptions(url: string): Knex.Config {
  return {
    client: 'mysql2',
    connection: { uri: url, charset: 'utf8mb4', decimalNumbers: true, connectTimeout: 3000, trace: false },
    acquireConnectionTimeout: 5000,
    pool: {
      min: 0,
      max: 10,
      afterCreate: (connection: Connection, done: (error?: unknown) => void) => {
        prepareSession(connection).then(() => done(), done);
      },
    },
  };
}
