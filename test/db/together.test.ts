import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { transact } from '../../src/db/connection.ts';
import { prepared } from '../../src/db/prepared.ts';
import { together } from '../../src/db/together.ts';
import { useForum } from '../support/forum.ts';

describe('shared look-ups', () => {
  const site = useForum();
  const names = prepared((db, ...ids) => db('categories').whereIn('id', ids).orderBy('id').pluck('name'));

  test('a prepared query takes any number of values, as data, inside a transaction or out', async () => {
    const named = prepared((db, name) => db('categories').where({ name }).first('id'));
    const name = "?'; -- \\ :x";
    const id = await site.category(name);
    assert.deepEqual({ ...(await named(site.db, name)) }, { id });
    assert.equal(await named(site.db, "' or ''='"), undefined);
    assert.deepEqual(await transact(site.db, (trx) => names(trx, id, site.general)), ['General', name]);
    assert.deepEqual(await names(site.db, site.general), ['General']);
  });

  test('those that arrive together share a query of bounded size', async () => {
    const asked = [];
    const lookUp = together(async (_db, ...keys) => {
      asked.push(keys.length);
      return keys;
    });
    const answers = await Promise.all(Array.from({ length: 40 }, (_, key) => lookUp(site.db, key)));
    assert.deepEqual(asked, [32, 8]);
    assert.ok(answers.every((keys, key) => keys.includes(key)));
  });

  test('one that arrives after a write never gets the answer to a query from before it', async () => {
    let release: () => void;
    const held = new Promise<void>((resolve) => (release = resolve));
    let read = false;
    const lookUp = together(async (db, ...ids) => {
      const rows = await names(db, ...ids);
      read = true;
      return held.then(() => rows);
    });
    const early = lookUp(site.db, site.general);
    while (!read) await endOfTurn();
    await site.db('categories').where({ id: site.general }).update({ name: 'Renamed' });
    const late = lookUp(site.db, site.general);
    release();
    assert.deepEqual([await early, await late], [['General'], ['Renamed']]);
  });
});
