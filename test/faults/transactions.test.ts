import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { connect, transact } from '../../src/db/connection.ts';
import { isOutage, isUnwritable } from '../../src/db/errors.ts';
import { freshMysql, freshSqlite } from '../support/database.ts';
import { type Mariadb, startMariadb } from '../support/mariadb.ts';
import { freeze } from '../support/process.ts';

async function withNotes(t, { url, drop }) {
  const db = await connect(readConfig({ DATABASE_URL: url }).database);
  t.after(() => db.destroy().then(drop));
  await db.raw('create table notes (id integer primary key, body text, parent integer references notes (id))');
  return db;
}

async function assertEmptyAndUsable(db) {
  await transact(db, async (trx) => trx('notes').insert({ id: 99 }));
  assert.deepEqual(await db('notes').pluck('id'), [99]);
}

describe('a transaction on SQLite', () => {
  it('reports a full database as that, and not as the failed rollback after it', async (t) => {
    const db = await withNotes(t, await freshSqlite());
    await db.raw('pragma max_page_count = 5');
    const tooMuch = transact(db, async (trx) => trx('notes').insert({ id: 1, body: 'x'.repeat(100_000) }));
    await assert.rejects(tooMuch, isUnwritable);
    await assertEmptyAndUsable(db);
  });

  it('reports a COMMIT that is refused, and leaves nothing open', async (t) => {
    const db = await withNotes(t, await freshSqlite());
    const orphan = transact(db, async (trx) => {
      await trx.raw('pragma defer_foreign_keys = on');
      await trx('notes').insert({ id: 1, parent: 2 });
    });
    await assert.rejects(orphan, /COMMIT.*FOREIGN KEY/);
    await assertEmptyAndUsable(db);
  });
});

describe('a transaction on MariaDB', () => {
  let mariadb: Mariadb;
  before(async () => {
    mariadb = await startMariadb();
  });
  after(() => mariadb?.remove());

  it('reports an outage when its connection dies just before COMMIT', async (t) => {
    const db = await withNotes(t, await freshMysql(mariadb.url));
    const cutOff = transact(db, async (trx) => {
      const [[{ id }]] = await trx.raw('select connection_id() as id');
      await trx('notes').insert({ id: 1 });
      await db.raw('kill connection ?', [id]);
    });
    await assert.rejects(cutOff, isOutage);
    await assertEmptyAndUsable(db);
  });

  it('reports an outage when COMMIT is never answered', { timeout: 120_000 }, async (t) => {
    const db = await withNotes(t, await freshMysql(mariadb.url));
    const frozen = transact(db, async (trx) => {
      await trx('notes').insert({ id: 1 });
      await freeze(mariadb.pid);
    });
    await assert.rejects(frozen, isOutage).finally(() => process.kill(mariadb.pid, 'SIGCONT'));
  });

  it('may take longer than a frozen server is waited for, even in a process that stalls', async (t) => {
    const db = await withNotes(t, await freshMysql(mariadb.url));
    const stall = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    const [[{ interrupted }]] = await transact(db, async (trx) => {
      // The first stall makes the second begin just as the server has been asked whether it lives.
      setTimeout(stall, 500, 1000);
      setTimeout(stall, 1400, 3500);
      return trx.raw('select sleep(6) as interrupted');
    });
    assert.equal(interrupted, 0);
  });
});
