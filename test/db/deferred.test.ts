import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { aheadOfDeferred, deferred } from '../../src/db/deferred.ts';
import { prepared } from '../../src/db/prepared.ts';
import { actorOf } from '../../src/forum/access/actor.ts';
import { replyInTopic, screenReply } from '../../src/forum/writing/replying.ts';
import { useForum } from '../support/forum.ts';

describe('deferred writes', () => {
  const site = useForum();
  const statements = [];
  const rows = deferred<string>(async (trx, ids) => {
    statements.push(ids);
    for (const id of ids) await trx('submissions').insert({ id, created_at: Date.now() });
  });
  const stored = (db, id) => db('submissions').where({ id }).pluck('id');

  test('are seen by the next query of their transaction, however it is made', async () => {
    const ways = {
      built: stored,
      prepared: prepared(stored),
      raw: async (db, id) =>
        [await db.raw('select id from submissions where id = ?', [id])]
          .flat(2)
          .slice(0, 1)
          .map((row) => row.id),
    };
    for (const [id, find] of Object.entries(ways)) {
      const found = await transact(site.db, (trx) => {
        rows.add(trx, id);
        return find(trx, id);
      });
      assert.deepEqual(found, [id]);
    }
  });

  test('are seen whole by queries that start at the same moment', async () => {
    const found = await transact(site.db, (trx) => {
      for (const id of ['early', 'middle', 'late']) rows.add(trx, id);
      return Promise.all([stored(trx, 'late'), stored(trx, 'late')]);
    });
    assert.deepEqual(found, [['late'], ['late']]);
  });

  test('go on gathering past a query that asks to run ahead of them', async () => {
    await transact(site.db, async (trx) => {
      rows.add(trx, 'one');
      assert.deepEqual(await stored(aheadOfDeferred(trx), 'one'), []);
      assert.throws(() => rows.add(aheadOfDeferred(trx), 'lost'), /cannot be deferred/);
      rows.add(trx, 'two');
    });
    assert.deepEqual(statements.at(-1), ['one', 'two']);
  });

  test('fail their transaction even if its work catches the error', async () => {
    const work = async (trx) => {
      for (const id of ['twice', 'twice']) rows.add(trx, id);
      await stored(trx, 'twice').catch(() => {});
    };
    await assert.rejects(transact(site.db, work), /UNIQUE|Duplicate/);
    assert.deepEqual(await stored(site.db, 'twice'), []);
  });

  test('cannot be slipped past by a savepoint, a stream, or a transaction that has ended', async () => {
    const ended = await transact(site.db, async (trx) => {
      rows.add(trx, 'guarded');
      assert.throws(() => trx.transaction(async () => {}), /savepoints/);
      await assert.rejects(trx('submissions').stream().toArray(), /streams/);
      return { trx };
    });
    assert.throws(() => rows.add(ended.trx, 'too late'), /cannot be deferred/);
  });

  test('that fail are not blamed on the neighbour whose statement waited for them', async () => {
    let tries = 0;
    const repeating = async (trx) => {
      tries++;
      for (const id of ['again', 'again']) rows.add(trx, id);
    };
    const works = [repeating, ...Array(5).fill((trx) => stored(trx, 'again'))];
    const outcomes = await Promise.allSettled(works.map((work) => transact(site.db, work, 'test')));
    assert.deepEqual(
      outcomes.map(({ status }) => status),
      ['rejected', ...Array(5).fill('fulfilled')],
    );
    assert.equal(tries, 2);
  });

  test('are not even tried when the work fails', async () => {
    const work = async (trx) => {
      rows.add(trx, 'refused');
      throw new Error('No');
    };
    await assert.rejects(transact(site.db, work), /No/);
    assert.ok(!statements.flat().includes('refused'));
  });

  test('let a command reply and then read the topic', async () => {
    const { id } = await site.admin.startTopic(site.general);
    const actor = actorOf(await site.forum.site(), await site.db('members').where({ id: site.admin.id }).first());
    const topic = await transact(site.db, async (trx) => {
      await replyInTopic(trx, actor, id, screenReply(actor, { body: 'Yes' }));
      return trx('topics').where({ id }).first();
    });
    assert.equal(topic.post_count, 2);
  });
});

test('Knex is pinned to one version, since we build on files inside it', () => {
  assert.match(JSON.parse(readFileSync('package.json', 'utf8')).dependencies.knex, /^\d+\.\d+\.\d+$/);
});
