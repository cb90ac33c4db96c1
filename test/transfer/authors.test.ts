import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { operator } from '../../src/forum/access/actor.ts';
import { eraseMember } from '../../src/forum/admin/erasure.ts';
import { canSignIn, storeMember } from '../../src/forum/store/members.ts';
import { contentsOf } from '../db/filling.ts';
import { importingForum, mail } from './archives.ts';

const from = (...senders: string[]): string => senders.map((From, n) => mail(`m${n}`, [], { From })).join('');

test('names are valid and unique, and give no address away', async (t) => {
  const { db, take, column } = await importingForum(t);
  const names = {
    'secret1@example.org': /^Sender \d+$/,
    'secret2 at example.org (secret2 at example.org)': /^Sender \d+$/,
    '"secret3@example.org" <secret3@example.org>': /^Sender \d+$/,
    'secret4 <secret4@example.org>': /^Sender \d+$/,
    'Top.Secret <top.secret@example.org>': /^Sender \d+$/,
    '"Sorrel (secret5)" <secret5@example.org>': /^Sorrel$/,
    '"SORREL, secret6@example.org" <secret6@example.org>': /^SORREL 2$/,
    'secret7 @end|ng |rom ex@mp|e@org (Medlar (Orchard))': /^Medlar Orchard$/,
    '"\'Quince\' via Garden" <list@example.org>': /^Quince$/,
    'Tansy via Garden <list@example.org>': /^Tansy$/,
    '=?utf-8?b?6Iy06aaZ?= <secret8@example.org>': /^茴香$/,
    '"*** ???" <secret9@example.org>': /^Sender \d+$/,
    [`${'Lovage '.repeat(9)}<secret10@example.org>`]: /^(Lovage ){4}Lo$/,
  };
  await take([from(...Object.keys(names))]);
  const stored = await column('members', 'name');
  for (const [n, pattern] of Object.values(names).entries()) assert.match(stored[n], pattern);
  const { site: _, ...contents } = await contentsOf(db);
  assert.doesNotMatch(JSON.stringify(Object.values(contents).flat().map(Object.values)), /secret|example\.org/i);
});

test('one address is one author, however it is written', async (t) => {
  const { take, column } = await importingForum(t);
  await take([from('fennel at example.org (Fennel)', 'Wild Fennel <FENNEL@example.org>', 'fennel@example.org')]);
  assert.deepEqual(await column('members', 'name'), ['Fennel']);
});

test('a sender never becomes a registered member, and cannot sign in', async (t) => {
  const { db, site, take } = await importingForum(t);
  const [current, account] = [await site(), { name: 'Fennel', email: 'fennel@example.org' }];
  await transact(db, (trx) => storeMember(trx, current, account, { state: 'active' }));
  await take([mail('a')]);
  const author = await db('members').whereIn('id', db('posts').select('author_id')).first();
  assert.deepEqual([author.name, author.state, author.email, canSignIn(author)], ['Fennel 2', 'imported', null, false]);
});

test('an erased author does not get their name back', async (t) => {
  const { db, site, take, column } = await importingForum(t);
  await take([mail('a')]);
  const actor = operator(await site());
  await transact(db, (trx) => eraseMember(trx, actor, 1, { withPosts: false }));
  await take([mail('b')]);
  assert.deepEqual(await column('members', 'name'), ['Former member']);
  assert.deepEqual(await column('posts', 'author_id'), [1, 1]);
});
