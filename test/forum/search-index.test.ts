import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { type Db, transact } from '../../src/db/connection.ts';
import { matchingEntries, type Strategy } from '../../src/db/search-index/lookup.ts';
import { indexPosts, indexProblems, rebuildIndex, reindexPosts, unindexPosts } from '../../src/forum/store/indexing.ts';
import { whereTextMatches } from '../../src/forum/store/text-matching.ts';
import { parseQuery } from '../../src/text/search/query.ts';
import { patternOf } from '../../src/text/search/tokens.ts';
import { searchableForum } from './search-fixture.ts';

const matching = (db: Db, text: string): Promise<number[]> =>
  whereTextMatches(db, db('posts as p'), 'p.id', text).orderBy('p.id').pluck('p.id');

test('the index follows edits, new titles and purges, and not a transaction that failed', async (t) => {
  const { db } = await searchableForum(t, [{ title: 'Owl', body: 'fox' }, { body: 'fox' }, { body: 'fox' }]);
  await transact(db, (trx) => indexPosts(trx, [{ id: 2, title: null, text: 'hen' }]));
  const failing = transact(db, async (trx) => {
    await indexPosts(trx, [{ id: 3, title: null, text: 'hen' }]);
    throw new Error('No.');
  });
  await assert.rejects(failing, /No\./);
  assert.deepEqual([await matching(db, 'fox'), await matching(db, 'hen')], [[1, 3], [2]]);

  await db('topics').update({ title: 'Crow' });
  await db('posts').where({ id: 3 }).update({ purged: 1 });
  await transact(db, (trx) => reindexPosts(trx, [1, 3, 99]));
  assert.deepEqual([await matching(db, 'owl'), await matching(db, 'crow'), await matching(db, 'fox')], [[], [1], [1]]);

  await transact(db, (trx) => unindexPosts(trx, [1]));
  assert.deepEqual(await matching(db, 'fox'), []);
});

test('a check names each kind of fault, and a rebuild mends them', async (t) => {
  const { db } = await searchableForum(t, Array(450).fill({ body: 'fox' }));
  assert.deepEqual(await indexProblems(db), []);
  await transact(db, (trx) => unindexPosts(trx, [2, 3, 4, 5, 6, 201]));
  await db('posts').where({ id: 300 }).update({ body: 'hen' });
  await db('posts').where({ id: 400 }).update({ purged: 1 });
  await db('posts').where({ id: 450 }).delete();
  assert.deepEqual(await indexProblems(db), [
    'The search index lacks 6 posts (2, 3, 4, 5, 6, …).',
    'The search index is out of date for 1 post (300).',
    'The search index has 2 entries without a post (400, 450).',
  ]);

  const progress: number[] = [];
  await rebuildIndex(db, (done) => progress.push(done));
  assert.deepEqual(progress, [200, 400, 450]);
  assert.deepEqual(await indexProblems(db), []);
  assert.deepEqual(await matching(db, 'hen'), [300]);
});

test('the longest post is indexed to its last word', async (t) => {
  const { find } = await searchableForum(t, [{ body: `${'東京都'.repeat(16_600)} finis` }]);
  assert.deepEqual(await find({ q: '"都 finis"' }), [1]);
});

test('the console filter has no cap, sees deleted posts, and refuses text that would select too much', async (t) => {
  const { db } = await searchableForum(t, [{ title: 'Owl', body: 'hen' }, ...Array(600).fill({ body: 'fox' })]);
  await db('posts').where({ id: 2 }).update({ standing: 'gone' });
  assert.equal((await matching(db, 'fox')).length, 600);
  assert.deepEqual(await whereTextMatches(db, db('topics as t'), 't.first_post_id', 'owl hen').pluck('t.id'), [1]);
  const tooMany = Array.from({ length: 17 }, (_, n) => `w${n}`).join(' ');
  for (const text of ['', '%', '"" *', '-fox', tooMany]) {
    assert.throws(() => matching(db, text), { kind: 'invalid' }, text);
  }
});

test('every route finds just what reading each post would', async (t) => {
  const word = fc.constantFrom('a', 'the', 'go', 'c++', 'forum', 'été', '東', '京');
  const run = (maxLength: number) => fc.array(word, { minLength: 1, maxLength }).map((words) => words.join(' '));
  const bodies = fc.sample(run(10), { seed: 5, numRuns: 80 });
  const drafts = bodies.map((body) => ({ body }));
  const { db } = await searchableForum(t, drafts);

  const phrases = (minLength: number) => fc.array(run(2), { minLength, maxLength: 2 });
  const agreement = fc.asyncProperty(phrases(1), phrases(0), async (wanted, unwanted) => {
    const text = [...wanted.map((phrase) => `"${phrase}"`), ...unwanted.map((phrase) => `-"${phrase}"`)].join(' ');
    const expected = bodies.flatMap((body, n) => {
      const holds = (phrase: string): boolean => ` ${body} `.includes(` ${phrase} `);
      return wanted.every(holds) && !unwanted.some(holds) ? [n + 1] : [];
    });
    assert.deepEqual(await matching(db, text), expected);

    const pattern = patternOf(parseQuery(text));
    const routes: Strategy[] = [
      { by: 'walk' },
      { by: 'index', keys: pattern.keys },
      { by: 'ids', ids: db('posts').select('id') },
    ];
    for (const route of routes) {
      const found = matchingEntries(db, pattern, route, { lowest: 1, highest: 80 }, 'desc').limit(10);
      assert.deepEqual(await found.pluck('s.post_id'), expected.toReversed().slice(0, 10), route.by);
    }
  });
  await fc.assert(agreement, { seed: 5, numRuns: 60 });
});
