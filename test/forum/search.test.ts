import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import type { Db } from '../../src/db/connection.ts';
import { guest, operator } from '../../src/forum/access/actor.ts';
import { MAX_RESULTS, type Segment } from '../../src/forum/search/search.ts';
import { BOB, OTHER, PRIVATE, searchableForum } from './search-fixture.ts';

const drawn = (segments: Segment[] = []): string => segments.map((s) => (s.marked ? `[${s.text}]` : s.text)).join('');
const replies = (...bodies: string[]) => bodies.map((body) => ({ body }));

async function mask(db: Db, pattern: string, action = 'censor'): Promise<void> {
  await db('word_rules').insert({ pattern, pattern_key: pattern, action, match_mode: 'normal', created_at: 0 });
}

test('finds what the databases would miss by themselves', async (t) => {
  const long = 'Donau'.repeat(60);
  const { find } = await searchableForum(
    t,
    replies(
      'go to the **café**',
      'C++ only',
      'C only',
      'C# only',
      '我喜欢东京的猫',
      '東京タワーへ行く',
      'ฉันกินข้าวแล้ว',
      long,
    ),
  );
  const queries = ['go the cafe', 'C++', 'c', 'c#', '猫 东京', 'タワー', 'ข้าว', long];
  for (const [n, q] of queries.entries()) assert.deepEqual(await find({ q }), [n + 1], q);
  assert.deepEqual(await find({ q: 'only -c -c#' }), [2]);
  assert.deepEqual(await find({ q: '“the cafe”' }), [1]);
  assert.deepEqual(await find({ q: '"cafe the"' }), []);
});

test('no query is an error', async (t) => {
  const { search } = await searchableForum(t, replies('a NEAR b'));
  const signs = fc.constantFrom(...`" ' - + * ( ) @ ~ < : ^ % _ ? \\ \0 \ud800 AND NOT NEAR a 東`.split(' '), ' ');
  const queries = fc.oneof(fc.string({ unit: signs }), fc.string({ unit: 'binary', size: 'xlarge' }));
  await fc.assert(
    fc.asyncProperty(queries, async (q) => assert.ok((await search({ q })).total <= 1)),
    { seed: 5, numRuns: 150 },
  );
});

test('criteria combine, with or without text', async (t) => {
  const day = (n: number): number => Date.UTC(2024, 0, n, 23);
  const { db, find, site } = await searchableForum(t, [
    { title: 'One', body: 'fox', at: day(1) },
    { body: 'fox hen', author: BOB, at: day(2) },
    { title: 'Two', body: 'hen', category: OTHER, author: BOB, at: day(3) },
    { body: 'fox', at: day(4) },
  ]);
  await db('taggings').insert([1, 3].map((topic_id) => ({ topic_id, tag: 'birds', active: Number(topic_id === 3) })));

  assert.deepEqual(await find({ author: 'BOB' }), [2, 3]);
  assert.deepEqual(await find({ author: 'bob', q: '-fox' }), [3]);
  assert.deepEqual(await find({ categoryId: String(OTHER), q: 'fox' }), [4]);
  assert.deepEqual(await find({ tag: 'Birds' }), [3, 4]);
  assert.deepEqual(await find({ from: '2024-01-02', to: '2024-01-03' }), [2, 3]);
  assert.deepEqual(await find({ q: 'hen', author: 'Bob', tag: 'birds', categoryId: OTHER, to: '2024-01-03' }), [3]);
  const blank = { q: '', author: '', categoryId: '', tag: '', from: '', to: '', order: '', page: '' };
  for (const asked of [blank, { q: '-fox' }, { q: '?', author: 'Bob' }, { author: 'Eve' }, { from: '2030-01-01' }]) {
    assert.deepEqual(await find(asked), [], JSON.stringify(asked));
  }

  const inTokyo = await site();
  inTokyo.settings.timeZone = 'Asia/Tokyo';
  assert.deepEqual(await find({ from: '2024-01-02', to: '2024-01-03' }, guest(inTokyo)), [1, 2]);
});

test('shows only listed posts, and follows deletions and moves with no work on the index', async (t) => {
  const { db, find, site } = await searchableForum(t, [
    ...replies('fox', 'fox'),
    { title: 'Staff', body: 'fox', category: PRIVATE },
  ]);
  assert.deepEqual(await find({ q: 'fox' }), [1, 2]);
  assert.deepEqual(await find({ categoryId: PRIVATE }), []);
  assert.deepEqual(await find({ q: 'fox' }, operator(await site())), [1, 2, 3]);
  await db('posts').where({ id: 2 }).update({ standing: 'waiting' });
  await db('topics').where({ id: 3 }).update({ category_id: OTHER });
  assert.deepEqual(await find({ q: 'fox' }), [1, 3]);
  await db('topics').where({ id: 1 }).update({ standing: 'gone' });
  assert.deepEqual(await find({ q: 'fox' }), [3]);
});

test('ranks titles first, then terms side by side, then frequency; dates order by time and not id', async (t) => {
  const { find } = await searchableForum(t, [
    { title: 'The fox is red', body: 'Look', at: 20 },
    { body: 'a red fox here', at: 10 },
    { body: 'fox fox, fox is red', at: 30 },
    { body: 'this fox here is red', at: 40 },
  ]);
  assert.deepEqual(await find({ q: 'red fox', order: 'relevance' }), [1, 2, 3, 4]);
  assert.deepEqual(await find({ q: 'red fox', order: 'newest' }), [4, 3, 1, 2]);
  assert.deepEqual(await find({ q: 'red fox', order: 'oldest' }), [2, 1, 3, 4]);
});

test('past the cap, old titles, old rare words and filtered posts are still found', async (t) => {
  const { db, search, find, site } = await searchableForum(t, [
    { title: 'About the fox', body: 'needle' },
    { body: 'fox', author: BOB },
    ...replies(...Array(MAX_RESULTS + 50).fill('fox')),
  ]);
  const { items, total, pages, capped } = await search({ q: 'fox' });
  assert.deepEqual([items[0]?.postId, total, pages, capped], [1, MAX_RESULTS, MAX_RESULTS / 20, true]);
  assert.equal((await find({ q: 'fox', order: 'newest' }))[0], MAX_RESULTS + 52);
  assert.equal((await find({ q: 'fox', page: pages })).at(-1), MAX_RESULTS);
  assert.deepEqual(await find({ q: 'fox', page: pages + 1 }), []);
  assert.deepEqual(await find({ q: 'fox', author: 'Bob', order: 'newest' }), [2]);

  const actor = guest(await site());
  const queriesFor = async (q: string): Promise<number> => {
    let count = 0;
    const tally = (): number => count++;
    db.on('query', tally);
    await search({ q }, actor).finally(() => db.off('query', tally));
    return count;
  };
  assert.equal(await queriesFor('fox'), await queriesFor('needle'));
});

test('titles and excerpts are censored, then highlighted', async (t) => {
  const { db, search } = await searchableForum(t, [{ title: 'Darn fox', body: 'That *darn* fox' }, { body: 'fox' }]);
  await mask(db, 'darn');
  const { items } = await search({ q: 'fox' });
  assert.deepEqual(
    items.map((hit) => `${drawn(hit.title)}: ${drawn(hit.excerpt)}`),
    ['XXXX [fox]: That XXXX [fox]', 'XXXX [fox]: [fox]'],
  );
});

test('a search does not tell which posts hold masked words', async (t) => {
  const { db, search, find } = await searchableForum(
    t,
    replies('fox darn', 'fox blue waffles', 'fox waffles', 'fox 傻瓜', 'fox 西瓜', 'fox ba$tard', 'fox heck'),
  );
  for (const pattern of ['darn', 'blue waff*', 'bastard']) await mask(db, pattern);
  await mask(db, '傻瓜', 'block');
  await mask(db, 'heck', 'flag');

  for (const q of ['darn', 'DÁRN fox', '"fox darn"', 'blue', 'waffles blue', '傻', 'tard']) {
    assert.deepEqual(await search({ q }), { items: [], page: 1, pages: 1, total: 0, capped: false }, q);
  }
  for (const q of ['fox -darn', 'fox -"blue waffles"', 'fox -blue', 'fox -傻']) {
    assert.deepEqual(await find({ q }), [1, 2, 3, 4, 5, 6, 7], q);
  }
  assert.deepEqual(await find({ q: 'waffles' }), [3]);
  assert.deepEqual(await find({ q: 'fox -waffles -瓜' }), [1, 2, 4, 6, 7]);
  assert.deepEqual(await find({ q: 'heck' }), [7]);
});
