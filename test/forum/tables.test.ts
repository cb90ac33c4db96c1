import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dataTables } from '../../src/db/schema.ts';
import { LIFECYCLES, TABLES } from '../../src/forum/store/tables.ts';
import { contentsOf, fill } from '../db/filling.ts';
import { emptyForum } from '../db/opening.ts';
import { useForum } from '../support/forum.ts';

describe('the declarations of tables', () => {
  const site = useForum({}, { bare: true });
  const withColumn = async (pattern, declared) =>
    (await dataTables(site.db))
      .filter(({ name, columns }) => declared(TABLES[name]) && columns.some((column) => pattern.test(column)))
      .map(({ name }) => name);
  const A_MEMBER = /^(member|author|editor|actor)_id$/;

  test('every table has one, which says all four things', async () => {
    const names = (await dataTables(site.db)).map((table) => table.name);
    assert.deepEqual(Object.keys(TABLES).sort(), names, 'Declare each table in src/forum/store/tables.ts.');
    for (const [table, lifecycle] of LIFECYCLES)
      assert.deepEqual(Object.keys(lifecycle).sort(), ['erasure', 'export', 'purge', 'undo'], table);
  });

  test('deleting what is purged empties exactly the tables that say so', async (t) => {
    const { db } = await emptyForum(t);
    await fill(db);
    await db('categories').delete();
    const contents = await contentsOf(db);
    for (const [table, { purge }] of LIFECYCLES) assert.equal(contents[table].length > 0, purge === 'keep', table);
  });

  test('a table that names a post, topic or member is passed over only where that was decided', async () => {
    const [kept, unerased, unexported] = [
      await withColumn(/^(post|topic|category)_id$/, ({ purge }) => purge === 'keep'),
      await withColumn(A_MEMBER, ({ erasure }) => erasure === 'keep'),
      await withColumn(A_MEMBER, (declared) => declared.export === 'omit'),
    ];
    assert.deepEqual(kept, ['action_categories', 'actions']);
    assert.deepEqual(unerased, ['email_marks', 'likes', 'pages', 'posts', 'revisions', 'votes', 'word_rules']);
    assert.deepEqual(unexported, [
      'changes',
      'email_marks',
      'jobs',
      'memberships',
      'mentions',
      'notes',
      'pages',
      'post_reads',
      'word_checks',
      'word_rules',
    ]);
  });

  test('undo can find the owner and the topic of each row that it may change', async () => {
    for (const [table, { undo }] of LIFECYCLES) {
      if (undo === 'never') continue;
      await assert.doesNotReject(
        site.db(table).select('id', site.db.raw(undo.topic ?? 'id'), site.db.raw(`${undo.owner} as owner`)),
      );
    }
  });
});
