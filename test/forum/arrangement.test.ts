import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { arrange, spotsOn } from '../../src/forum/reading/arrangement.ts';
import { branches, chain } from '../support/trees.ts';

function pagesOf(parents: number[]) {
  const posts = [null, ...parents].map((parent, n) => ({
    id: n + 1,
    parent_id: parent === null ? null : parent + 1,
    number: n + 1,
    standing: 'live',
  }));
  const arrangement = arrange(posts, 'tree', () => true);
  return arrangement.starts.map((_, at) => spotsOn(arrangement, at + 1));
}

test('pages of any tree hold each post once, at most 200, and are not needlessly many', () => {
  const shapes = fc.array(fc.nat(), { maxLength: 900, size: 'max' });
  const property = fc.property(shapes, fc.integer({ min: 2, max: 200 }), (picks, rarely) => {
    const pages = pagesOf(picks.map((pick, n) => (pick % rarely ? Math.max(0, n - (pick % 3)) : pick % (n + 1))));
    const ids = pages.flat().map((spot) => spot.post.id);
    assert.deepEqual([ids.length, new Set(ids).size], [picks.length + 1, picks.length + 1]);
    assert.ok(pages.every((page) => page.length > 0 && page.length <= 200));
    assert.ok(pages.length <= Math.ceil(ids.length / 100));
  });
  fc.assert(property, { seed: 14, numRuns: 150 });
});

test('a branch that fits on a page is never cut', () => {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 199 }), { maxLength: 8 }), (sizes) => {
    for (const [first] of pagesOf(branches(sizes)).slice(1)) assert.equal(first.post.parent_id, 1);
  });
  fc.assert(property, { seed: 14, numRuns: 100 });
});

test('a chain, which has no better place to break, fills its pages', () => {
  const pages = pagesOf(chain(49_999));
  assert.deepEqual([pages.length, pages[0][1].replies], [250, 49_998]);
});
