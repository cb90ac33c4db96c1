import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dataTables, foreignKeysOf } from '../../src/db/schema.ts';
import { LIFECYCLES, TABLES } from '../../src/forum/store/tables.ts';
import { useForum } from '../support/forum.ts';

describe('the declarations of tables', () => {
  const site = useForum({}, { bare: true });
  const pointsAt = async (table, parents) =>
    (await foreignKeysOf(site.db, table)).filter(({ parent }) => parents.includes(parent)).map(({ column }) => column);

  test('every table has one, which says all four things', async () => {
    const names = (await dataTables(site.db)).map((table) => table.name);
    assert.deepEqual(Object.keys(TABLES).sort(), names, 'Declare each table in src/forum/store/tables.ts.');
    for (const [table, lifecycle] of LIFECYCLES)
      assert.deepEqual(Object.keys(lifecycle).sort(), ['erasure', 'export', 'purge', 'undo'], table);
  });

  test('a purge keeps exactly the tables that do not point at what it deletes', async () => {
    const purged = LIFECYCLES.filter(([, { purge }]) => purge === 'delete').map(([table]) => table);
    assert.deepEqual(purged, ['categories', 'topics', 'posts']);
    for (const [table, { purge }] of LIFECYCLES) {
      if (purge === 'delete') continue;
      const columns = await pointsAt(table, purged);
      assert.equal(purge === 'keep', columns.length === 0, table);
      if (purge === 'cascade with the text') assert.ok(columns.includes('post_id'), table);
    }
  });

  test('erasure passes over a table that points at members only where that was decided', async () => {
    const kept = [];
    for (const [table, { erasure }] of LIFECYCLES) {
      if (erasure === 'keep' && (await pointsAt(table, ['members'])).length > 0) kept.push(table);
    }
    assert.deepEqual(kept.sort(), ['likes', 'pages', 'posts', 'revisions', 'word_rules']);
  });

  test('undo can find the owner and the topic of each row that it may change', async () => {
    for (const [table, { undo }] of LIFECYCLES) {
      if (undo === 'never') continue;
      await assert.doesNotReject(
        site.db(table).select('id', undo.topic ?? 'id', site.db.raw(`${undo.owner} as owner`)),
      );
    }
  });
});
