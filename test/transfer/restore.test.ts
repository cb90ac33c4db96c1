import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { OperatorError } from '../../config/environment.ts';
import { tableNames } from '../../src/db/dialect.ts';
import { migrate } from '../../src/db/migrate.ts';
import { restoreBackup } from '../../src/transfer/backup/restore.ts';
import { contentsOf } from '../db/filling.ts';
import { emptyDatabase } from '../db/opening.ts';
import { backupOf, filledDatabase, quietly, sealed, textOf } from './backups.ts';

test('a file that is cut, damaged, foreign or newer is refused, and the database is not touched', async (t) => {
  const file = await backupOf(t, await filledDatabase(t));
  const [packed, text] = [await readFile(file), await textOf(file)];
  const whole = gunzipSync(packed).toString();
  const { db } = await emptyDatabase(t);
  const cases: [Buffer | string, RegExp][] = [
    [packed.subarray(0, -4), /cut short or damaged \(gzip/],
    [gzipSync(text), /its checksum is missing/],
    [gzipSync(whole.replace('Sow in May', 'Sow in Mud')), /its checksum does not match/],
    [Buffer.concat([packed, packed]), /goes on after its checksum/],
    ['', /not a Folkmoot backup/],
    ['SQLite format 3\0', /not a Folkmoot backup/],
    [gzipSync('{"posts":[]}\n'), /not a Folkmoot backup/],
    [sealed(text.replace('"version":1', '"version":2')), /newer Folkmoot \(it has format 2\)/],
    [sealed(text.replace('"]}', '","999-future"]}')), /newer Folkmoot \(it has migration 999-future\)/],
  ];
  for (const [content, message] of cases) {
    await writeFile(file, content);
    await assert.rejects(restoreBackup(db, file, quietly), message);
  }
  await assert.rejects(restoreBackup(db, `${file}.absent`, quietly), /There is no file/);
  assert.deepEqual(await tableNames(db), []);
});

test('a database that is not empty is refused and keeps what it has', async (t) => {
  const source = await filledDatabase(t);
  const file = await backupOf(t, source);
  const before = await contentsOf(source.db);
  await assert.rejects(restoreBackup(source.db, file, quietly), /not empty/);
  assert.deepEqual(await contentsOf(source.db), before);

  const { db } = await emptyDatabase(t);
  await db.schema.createTable('recipes', (table) => table.increments());
  await assert.rejects(restoreBackup(db, file, quietly), /another program's tables/);
  assert.deepEqual(await tableNames(db), ['recipes']);
});

test('a restore that fails leaves no forum, and the next one clears up', async (t) => {
  const source = await filledDatabase(t);
  const file = await backupOf(t, source);
  const text = await textOf(file);
  const { db, config } = await emptyDatabase(t);
  const cases: [string, RegExp][] = [
    [text.replace(/^\[1,"fennel"[^\n]*\n/m, '$&$&'), /refused a row of members/],
    [text.replace('"table":"likes"', '"table":"loves"'), /does not match the schema that it names, at table loves/],
    [text.replace(/^\{"table":"site"[\s\S]*/m, ''), /at table site/],
  ];
  for (const [content, message] of cases) {
    await writeFile(file, sealed(content));
    await assert.rejects(restoreBackup(db, file, quietly), message);
    await assert.rejects(migrate(db, config.database), /restore into this database has not finished/);
  }
  await writeFile(file, sealed(text));
  await restoreBackup(db, file, quietly);
  assert.deepEqual(await contentsOf(db), await contentsOf(source.db));
});

test('a restore that is killed at its last step leaves no forum, and the next one clears up', async (t) => {
  const source = await filledDatabase(t);
  const file = await backupOf(t, source);
  const { db, config } = await emptyDatabase(t);
  const script = `
    import { connect } from './src/db/connection.ts';
    import { restoreBackup } from './src/transfer/backup/restore.ts';
    const db = await connect(${JSON.stringify(config.database)});
    await restoreBackup(db, process.argv[1], (stage) => stage === 'Indexing' && process.kill(process.pid, 'SIGKILL'));`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, file]);
  assert.deepEqual(await once(child, 'exit'), [null, 'SIGKILL']);

  await assert.rejects(migrate(db, config.database), /restore into this database has not finished/);
  await restoreBackup(db, file, quietly);
  assert.deepEqual(await contentsOf(db), await contentsOf(source.db));
});

test('seeded damage to the packed bytes or to the text is always refused with a sentence', async (t) => {
  const source = await filledDatabase(t);
  await source.db('posts').update({ body: 'Short, so that the damage falls on every table' });
  const file = await backupOf(t, source);
  const packed = await readFile(file);
  const text = gunzipSync(packed);
  const { db } = await emptyDatabase(t);
  const signs = fc.constantFrom('', '\n', '[', '{', '"', 'null\n', '[true]\n', '{}\n', '7\n', '\0', '\xff');
  // The first ten bytes of a gzip file hold a date and flags, and the last of the text is a line feed: all harmless.
  const splice = (bytes: Buffer, from: number) =>
    fc
      .tuple(fc.noBias(fc.integer({ min: from, max: bytes.length - 3 })), fc.constantFrom(0, 1, 9, 200, 1e6), signs)
      .map(([at, lost, sign]) =>
        Buffer.concat([bytes.subarray(0, at), Buffer.from(sign, 'latin1'), bytes.subarray(at + lost)]),
      )
      .filter((damaged) => !damaged.subarray(0, bytes.length).equals(bytes));
  const property = fc.asyncProperty(
    fc.oneof(
      splice(packed, 10),
      splice(text, 0).map((bytes) => gzipSync(bytes)),
    ),
    async (bytes) => {
      await writeFile(file, bytes);
      await assert.rejects(restoreBackup(db, file, quietly), OperatorError);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 400 });
  assert.deepEqual(await tableNames(db), []);
});
