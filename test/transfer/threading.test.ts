import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { transact } from '../../src/db/connection.ts';
import { operator } from '../../src/forum/access/actor.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { logAction } from '../../src/forum/journal/actions.ts';
import { purgeBatch } from '../../src/forum/moderation/purging.ts';
import { mergeTopic } from '../../src/forum/moderation/reshaping.ts';
import { applyUpdates, type RowUpdate } from '../../src/forum/store/updates.ts';
import { importingForum, mail } from './archives.ts';

type Forum = Awaited<ReturnType<typeof importingForum>>;

async function remove({ db, site }: Forum, subject: RowUpdate['subject'], id: number) {
  const actor = operator(await site());
  return transact(db, async (trx) => {
    const action = await logAction(trx, actor, 'topics.delete', {});
    await applyUpdates(trx, [{ subject, ids: [id], values: { removal_id: action.id } }]);
    return action;
  });
}

test('a reply finds a parent that comes after it, in the same file or the next', async (t) => {
  const { take, trees } = await importingForum(t);
  await take([mail('d', ['c']) + mail('c', ['b']), mail('b', ['a']) + mail('a')]);
  assert.deepEqual(await trees(), ['a .b ..c ...d']);
});

test('a later import continues earlier threads, from the nearest ancestor that it finds', async (t) => {
  const { take, trees } = await importingForum(t);
  await take([mail('a') + mail('b', ['a'])]);
  await take([mail('c', [], { 'In-Reply-To': '<b@example.org> (from Sorrel)' }) + mail('d', ['a', 'lost'])]);
  assert.deepEqual(await trees(), ['a .b ..c .d']);
});

test('replies to a missing message share a topic, and move beneath it when it is imported', async (t) => {
  const { db, take, trees, column } = await importingForum(t);
  await take([mail('c', ['a', 'b']) + mail('d', ['a', 'b']) + mail('e', ['a', 'b', 'c'])]);
  assert.deepEqual(await trees(), ['c .d .e']);
  await take([mail('a')]);
  assert.deepEqual(await trees(), ['a .c ..e .d']);
  await take([mail('b', ['a'])]);
  assert.deepEqual(await trees(), ['a .b ..c ...e ..d']);
  assert.deepEqual(await column('topics', 'merged_into'), [2, null]);
  assert.deepEqual(await findProblems(db), []);
});

test('a topic that moderators have locked stays as it is when its ancestor arrives', async (t) => {
  const { db, take, trees } = await importingForum(t);
  await take([mail('b', ['a'])]);
  await db('topics').update({ locked: 1 });
  await take([mail('a')]);
  assert.deepEqual(await trees(), ['b', 'a']);
});

test('a subject joins a recent topic only if it says Re:', async (t) => {
  const { take, trees } = await importingForum(t);
  const late = { Subject: 'Re: a', Date: '3 Sep 2025 09:00:00 +0000' };
  await take([mail('a') + mail('b', [], { Subject: 'Re: a' }) + mail('c', [], { Subject: 'a' }) + mail('d', [], late)]);
  assert.deepEqual(await trees(), ['a .b', 'c', 'd']);
});

test('loops of references are broken, within an import and across two', async (t) => {
  const { db, take, trees } = await importingForum(t);
  await take([mail('a', ['b']) + mail('b', ['a']) + mail('self', ['self']) + mail('x', ['y'])]);
  await take([mail('y', ['x'])]);
  assert.deepEqual(await trees(), ['b .a', 'self', 'x .y']);
  assert.deepEqual(await findProblems(db), []);
});

test('a reply follows its topic when that has been moved or merged', async (t) => {
  const { db, site, take, trees } = await importingForum(t);
  await take([mail('a') + mail('b')]);
  await take([mail('elsewhere')], 'Shed');
  const actor = operator(await site());
  await transact(db, (trx) => applyUpdates(trx, [{ subject: 'topics', ids: [1], values: { category_id: 2 } }]));
  await transact(db, (trx) => mergeTopic(trx, actor, 2, { into: 3, reason: '' }));
  await take([mail('c', ['a']) + mail('d', ['b'])]);
  assert.deepEqual(await trees(), ['a .c', 'elsewhere .b ..d']);
  assert.deepEqual(await findProblems(db), []);
});

test('a reply brings back nothing that was deleted or purged', async (t) => {
  const forum = await importingForum(t);
  const { db, take, column } = forum;
  await take([mail('a') + mail('b') + mail('c', ['b'])]);
  const action = await remove(forum, 'topics', 1);
  await remove(forum, 'posts', 3);
  assert.deepEqual(await take([mail('d', ['a']) + mail('e', ['c'])]), [
    'its topic is in the trash, so it is there too',
  ]);
  assert.deepEqual(await column('topics', 'standing'), ['gone', 'live']);
  assert.equal((await column('posts', 'standing'))[2], 'placeholder');
  assert.deepEqual(await findProblems(db), []);

  await transact(db, (trx) => purgeBatch(trx, action, { subject: 'trash', of: 'topics', before: Date.now() }));
  assert.deepEqual(await take([mail('a') + mail('f', ['a']) + mail('g', ['f'])]), [
    'it is in an earlier import',
    'all that it answers has been purged',
    'all that it answers has been purged',
  ]);
  assert.deepEqual(await column('posts', 'body'), ['b', 'c', 'e']);
});

test('seeded tangles of references, over several imports, leave every message in a sound tree', async (t) => {
  const { db, take, column } = await importingForum(t);
  const message = fc.record({ ancestors: fc.array(fc.nat(11), { maxLength: 3 }), file: fc.nat(2) });
  let run = 0;
  const property = fc.asyncProperty(fc.array(message, { minLength: 10, maxLength: 10 }), async (messages) => {
    run++;
    for (const file of new Set(messages.map((each) => each.file))) {
      const mails = messages.map((each, n) => (each.file === file ? mail(`${n}`, each.ancestors.map(String)) : ''));
      await take([mails.join('')], `Run ${run}`);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 15 });
  assert.equal((await column('posts', 'id')).length, run * 10);
  assert.deepEqual(await findProblems(db), []);
});
