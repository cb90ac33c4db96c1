import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { loadRows } from '../../src/db/loading.ts';
import { appliedMigrations, MIGRATIONS, migrate } from '../../src/db/migrate.ts';
import { insert } from '../../src/db/queries.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { storePost } from '../../src/forum/store/posts.ts';
import { writeBackup } from '../../src/transfer/backup/backup.ts';
import { restoreBackup } from '../../src/transfer/backup/restore.ts';
import { contentsOf } from '../db/filling.ts';
import { emptyDatabase } from '../db/opening.ts';
import { losses } from '../releases/losses.ts';
import { freshDatabase, freshSqlite } from '../support/database.ts';
import { backupOf, filledDatabase, quietly } from './backups.ts';
import { scratchFolder } from './scratch.ts';

test('a round trip from SQLite, through the database under test and back, preserves every table', async (t) => {
  let source = await filledDatabase(t, MIGRATIONS, freshSqlite);
  const note = { member_id: 1, author_id: 1, created_at: 1, body: '' };
  await source.db('notes').insert({ id: 70, ...note });
  await source.db('notes').where({ id: 70 }).delete();
  await source.db('pages').delete();
  await source.db('pages').insert({ slug: 'a', title: 'A', editor_id: 1, updated_at: 1, body: 'é\n'.repeat(500_000) });
  // As hex digits, this would not fit into MariaDB's packet of 16 MB.
  await source
    .db('uploads')
    .where({ id: 'picture' })
    .update({ data: Buffer.alloc(9_000_000, randomBytes(999)) });
  const tags = Array.from({ length: 1200 }, (_, n) => [1 + (n % 2), 1, `key ${n}`]);
  await loadRows(source.db, 'awaited_messages', ['post_id', 'category_id', 'message_key'], tags);
  const original = await contentsOf(source.db);
  for (const [table, rows] of Object.entries(original)) assert.ok(rows.length > 0, `${table} is empty`);

  for (const fresh of [freshDatabase, freshSqlite]) {
    const target = await emptyDatabase(t, fresh);
    await restoreBackup(target.db, await backupOf(t, source), quietly);
    assert.deepEqual(await contentsOf(target.db), original);
    assert.deepEqual(await findProblems(target.db), []);
    source = target;
  }
  assert.deepEqual(await source.db('notes').insert(note), [71], 'a purged id is not used again');
});

test('a table that was emptied does not use its ids again', async (t) => {
  const source = await filledDatabase(t);
  await source.db('jobs').delete();
  const { db } = await emptyDatabase(t);
  await restoreBackup(db, await backupOf(t, source), quietly);
  assert.equal(await transact(db, (trx) => insert(trx, 'jobs', { kind: 'mail', created_at: 1, payload: '' })), 2);
});

test('a backup of an older schema restores and then migrates', async (t) => {
  const source = await filledDatabase(t, MIGRATIONS.slice(0, 4));
  const { db } = await emptyDatabase(t);
  await restoreBackup(db, await backupOf(t, source), quietly);
  assert.deepEqual(await appliedMigrations(db), MIGRATIONS);
  assert.deepEqual(losses((await contentsOf(source.db)).posts, (await contentsOf(db)).posts, 'posts'), []);
  assert.deepEqual(await findProblems(db), []);
});

test('a forum that was started but never set up counts as empty', async (t) => {
  const source = await filledDatabase(t);
  const { db, config } = await emptyDatabase(t);
  await migrate(db, config.database);
  await restoreBackup(db, await backupOf(t, source), quietly);
  assert.deepEqual(await contentsOf(db), await contentsOf(source.db));
});

test('the forum takes posts during a backup, which holds none of them by halves', async (t) => {
  const source = await filledDatabase(t);
  const reply = { authorId: 1, body: 'Yes', text: 'Yes', format: 'markdown', held: false, createdAt: 2e12 } as const;
  const posting: Promise<unknown>[] = [];
  const post = () =>
    transact(source.db, async (trx) => {
      await storePost(trx, await trx('topics').forUpdate().first(), await trx('posts').where({ id: 1 }).first(), reply);
    }).then(() => posted++);
  let [posted, postedBeforeTheEnd] = [0, 0];
  const file = join(await scratchFolder(t), 'forum.backup');
  await writeBackup(source.db, source.config, file, () => {
    postedBeforeTheEnd = posted;
    posting.push(post());
  });
  await Promise.all(posting);
  assert.ok(postedBeforeTheEnd > 0);

  const { db } = await emptyDatabase(t);
  await restoreBackup(db, file, quietly);
  assert.equal((await db('posts')).length, 3);
  assert.deepEqual(await findProblems(db), []);
});

test('a backup is private, and a failed one leaves the one before it', async (t) => {
  const source = await filledDatabase(t);
  const file = await backupOf(t, source);
  const before = await readFile(file);
  assert.equal((await stat(file)).mode & 0o777, 0o600);
  await assert.rejects(
    writeBackup(source.db, source.config, file, () => assert.fail('Power cut')),
    /Power cut/,
  );
  assert.deepEqual(await readFile(file), before);
  assert.deepEqual(await readdir(dirname(file)), ['forum.backup']);
});

test('a backup is not written over the database, over a folder or into none', async (t) => {
  const { db, config, url } = await filledDatabase(t, MIGRATIONS, freshSqlite);
  const own = url.replace('sqlite:', '');
  const to = (file: string) => writeBackup(db, config, file, quietly);
  await assert.rejects(to(own), /the forum's own database/);
  await assert.rejects(to(dirname(own)), /not an ordinary file/);
  await assert.rejects(to(join(dirname(own), 'absent', 'forum.backup')), /Cannot write .* \(ENOENT\)/);
});
