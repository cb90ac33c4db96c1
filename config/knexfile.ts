// For looking with Knex's own command line, as in `knex migrate:list`. Folkmoot itself does not read this file.
import { resolve } from 'node:path';
import type { Knex } from 'knex';
import { MIGRATIONS } from '../src/db/migrate.ts';
import { mysqlOptions } from '../src/db/mysql.ts';
import { sqliteOptions } from '../src/db/sqlite.ts';
import { readConfig } from './environment.ts';

// Run by Knex alone, a migration would have no lock, no copy, and on SQLite no guard for child rows.
const refuse = () => Promise.reject(new Error('Run any folkmoot command to migrate, such as "folkmoot check".'));

const migrationSource: Knex.MigrationSource<{ name: string }> = {
  getMigrations: async () => MIGRATIONS.map((name) => ({ name, file: name })),
  getMigrationName: ({ name }) => name,
  getMigration: async () => ({ up: refuse, down: refuse }),
};

const { database } = readConfig();
// Knex has changed into this folder by now. npx remembers where the command was given.
const options =
  database.dialect === 'sqlite'
    ? sqliteOptions(resolve(process.env.INIT_CWD ?? '', database.filename))
    : mysqlOptions(database.url);

export default { ...options, migrations: { migrationSource } } satisfies Knex.Config;
