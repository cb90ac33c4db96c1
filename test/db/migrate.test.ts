import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { migrations } from '../../migrations/index.ts';
import { connect, type Db } from '../../src/db/connection.ts';
import { tableNames } from '../../src/db/dialect.ts';
import { appliedMigrations, applyMigrations, MIGRATIONS, migrate, withSchemaLock } from '../../src/db/migrate.ts';
import { lastIdOf, retireIds } from '../../src/db/schema.ts';
import { losses } from '../releases/losses.ts';
import { freshSqlite } from '../support/database.ts';
import { contentsOf, fill } from './filling.ts';
import { emptyDatabase } from './opening.ts';

const applyExtra = (db: Db, up: (db: Db) => Promise<void>) =>
  withSchemaLock(db, (locked) => applyMigrations(locked, [...MIGRATIONS, 'extra'], { ...migrations, extra: { up } }));

test('each migration keeps the rows of a filled database', async (t) => {
  const { db, config } = await emptyDatabase(t);
  for (const [at, name] of MIGRATIONS.entries()) {
    const before = await contentsOf(db);
    await migrate(db, config.database, MIGRATIONS.slice(0, at + 1));
    const after = await contentsOf(db);
    // A migration may leave its long work to a new job.
    after.jobs = after.jobs.slice(0, before.jobs?.length);
    assert.deepEqual(losses(before, after, name), []);
    await fill(db);
  }
  assert.deepEqual(await appliedMigrations(db), MIGRATIONS);
});

test('each migration can run again after being cut off', async (t) => {
  const { db, config } = await emptyDatabase(t);
  for (const [at, [name, { up }]] of Object.entries(migrations).entries()) {
    const names = MIGRATIONS.slice(0, at + 1);
    const cutOff = { up: (locked: Db) => up(locked).then(() => Promise.reject(new Error('Power cut'))) };
    const attempt = withSchemaLock(db, (locked) => applyMigrations(locked, names, { ...migrations, [name]: cutOff }));
    await assert.rejects(attempt, /Power cut/);
    if (at > 0) await db('knex_migrations_lock').update({ is_locked: 1 });
    await migrate(db, config.database, names);
    assert.deepEqual(await appliedMigrations(db), names);
  }
  assert.equal((await db('roles')).length, 2);
});

for (const [state, applied] of [
  ['fresh', 0],
  ['older', 3],
] as const) {
  test(`two processes can migrate at once when the database is ${state}`, async (t) => {
    const { db, config, url } = await emptyDatabase(t);
    await migrate(db, config.database, MIGRATIONS.slice(0, applied));
    const env = { ...process.env, DATABASE_URL: url };
    const check = () => promisify(execFile)(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', 'check'], { env });
    for (const { stdout } of await Promise.all([check(), check()])) assert.equal(stdout, 'No problems found.\n');
    assert.deepEqual(await appliedMigrations(db), MIGRATIONS);
  });
}

test('connections that migrate at the same instant take turns', async (t) => {
  const { db, config } = await emptyDatabase(t);
  const others = [await connect(config.database), await connect(config.database)];
  const all = Promise.all([db, ...others].map((each) => migrate(each, config.database)));
  await all.finally(() => Promise.all(others.map((other) => other.destroy())));
  assert.deepEqual(await appliedMigrations(db), MIGRATIONS);
});

test('a database from a newer release is refused untouched', async (t) => {
  const { db, config } = await emptyDatabase(t);
  await migrate(db, config.database, MIGRATIONS.slice(0, 2));
  await fill(db);
  await db('knex_migrations').insert({ name: '999-future', batch: 2 });
  const before = await contentsOf(db);
  await assert.rejects(migrate(db, config.database), /newer Folkmoot \(it has migration 999-future\)/);
  assert.deepEqual(await contentsOf(db), before);
});

test("another program's database is refused untouched", async (t) => {
  const { db, config } = await emptyDatabase(t);
  await db.schema.createTable('members', (table) => table.increments());
  await assert.rejects(migrate(db, config.database), /another program's tables/);
  assert.deepEqual(await tableNames(db), ['members']);
});

test('a private copy of a SQLite file is kept before an upgrade, and only then', async (t) => {
  const { db, config, url } = await emptyDatabase(t, freshSqlite);
  const folder = dirname(url.replace('sqlite:', ''));
  await migrate(db, config.database, MIGRATIONS.slice(0, 2));
  await fill(db);
  const before = await contentsOf(db);
  await migrate(db, config.database);
  await migrate(db, config.database);

  const [copy = '', ...others] = (await readdir(folder)).filter((name) => name.includes('before-upgrade'));
  assert.deepEqual(others, []);
  assert.equal((await stat(join(folder, copy))).mode & 0o777, 0o600);
  const old = await connect({ dialect: 'sqlite', filename: join(folder, copy) });
  assert.deepEqual(await contentsOf(old).finally(() => old.destroy()), before);
});

test('dropping a column of a parent table keeps its children, and the ids that it has used', async (t) => {
  const { db, config } = await emptyDatabase(t);
  await migrate(db, config.database);
  await fill(db);
  await retireIds(db, 'topics', 40);
  const { topics: _, ...before } = await contentsOf(db);
  await applyExtra(db, (locked) => locked.schema.alterTable('topics', (table) => table.dropColumn('summary')));

  const { topics, ...after } = await contentsOf(db);
  assert.deepEqual(
    topics?.map((topic) => 'summary' in topic),
    [false],
  );
  assert.deepEqual(after, before);
  assert.equal(await lastIdOf(db, 'topics'), 40);
  await db('topics').delete();
  assert.deepEqual(await db('posts'), [], 'cascades are on again');
});

test('a migration that orphans rows of a SQLite file is rolled back', async (t) => {
  const { db, config } = await emptyDatabase(t, freshSqlite);
  await migrate(db, config.database);
  await fill(db);
  await assert.rejects(
    applyExtra(db, async (locked) => void (await locked('topics').delete())),
    /without their parent/,
  );
  assert.equal((await db('topics')).length, 1);
});
