// Today's migrations run on each kept forum, so a new one is tested here without a word being added.
import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { test } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { connect } from '../../src/db/connection.ts';
import { appliedMigrations, MIGRATIONS } from '../../src/db/migrate.ts';
import { lastIdOf } from '../../src/db/schema.ts';
import { freshSqlite } from '../support/database.ts';
import { BACKUP, DATABASE, keptReleases, type Release } from './kept.ts';
import { losses } from './losses.ts';
import { tablesIn } from './rows.ts';

/** All three files hold the same forum, and the SQLite file can be read just as the release left it. */
async function releasedTables(release: Release) {
  const { url, drop } = await freshSqlite();
  const file = url.replace('sqlite:', '');
  return writeFile(file, release.bytes('sqlite.db.gz'))
    .then(() => tablesIn(file))
    .finally(drop);
}

for (const release of keptReleases()) {
  for (const source of [DATABASE, BACKUP]) {
    test(`${release.name}/${source} is migrated, is sound, and keeps every value and used id`, async (t) => {
      const forum = await release.open(source);
      const db = await connect(readConfig({ DATABASE_URL: forum.databaseUrl }).database);
      t.after(() => db.destroy().then(forum.close));
      assert.equal(await forum.run(['check']), 'No problems found.\n');
      assert.deepEqual(await appliedMigrations(db), MIGRATIONS);

      const [tables, lost] = [await releasedTables(release), []];
      assert.notEqual(tables.length, 0);
      for (const { name, rows, key, lastId } of tables) {
        const keyOf = (row) => key.map((column) => row[column]).join();
        const today = new Map((await db(name)).map((row) => [keyOf(row), row]));
        lost.push(...rows.flatMap((row) => losses(row, today.get(keyOf(row)), `${name}[${keyOf(row)}]`)));
        if ((await lastIdOf(db, name)) < lastId) lost.push(`${name} would give out the id ${lastId} again`);
      }
      assert.deepEqual(lost, []);
    });
  }
}
