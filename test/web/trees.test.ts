import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { transact } from '../../src/db/connection.ts';
import { storePost } from '../../src/forum/store/posts.ts';
import { useForum } from '../support/forum.ts';

describe('trees', () => {
  const site = useForum();

  /** `parents[n]` is the index of the post that post n + 1 answers. Returns the posts, the opening one first. */
  async function grow(parents: number[]) {
    const topic = await site.admin.startTopic(site.general);
    return transact(site.db, async (trx) => {
      const posts = [await trx('posts').where({ id: topic.firstPostId }).first()];
      for (const parent of parents) {
        const post = {
          authorId: site.admin.id,
          body: 'x',
          text: 'x',
          format: 'markdown',
          held: false,
          createdAt: Date.now(),
        };
        posts.push(await storePost(trx, await trx('topics').where({ id: topic.id }).first(), posts[parent], post));
      }
      return posts;
    });
  }

  async function readAll(path: string) {
    const pages = [await site.guest().get(path)];
    while (pages.at(-1).$('[rel=next]').length) pages.push(await pages.at(-1).click('Next'));
    return pages;
  }

  test('any shape pages every post once, in each order, and each permalink lands on its post', async () => {
    const shapes = fc.sample(fc.array(fc.nat(), { minLength: 18, maxLength: 62, size: 'max' }), {
      seed: 11,
      numRuns: 4,
    });
    const random = shapes.map((picks) =>
      picks.map((pick, n) => (pick % 3 ? Math.max(0, n - (pick % 4)) : pick % (n + 1))),
    );
    for (const parents of [...random, Array(19).fill(0), Array(20).fill(0)]) {
      const posts = await grow(parents);
      const ids = posts.map((post) => post.id);
      const inTree = (id) => [id, ...posts.filter((post) => post.parent_id === id).flatMap((post) => inTree(post.id))];
      const orders = { tree: inTree(ids[0]), oldest: ids, newest: [ids[0], ...ids.slice(1).reverse()] };
      for (const [view, order] of Object.entries(orders)) {
        const pages = await readAll(`/t/${posts[0].topic_id}/a-topic?view=${view}`);
        assert.deepEqual(
          pages.flatMap((page) => page.postIds),
          order,
        );
        assert.ok(pages.slice(0, -1).every((page) => page.postIds.length === 20));
        for (const [index, id] of order.entries()) {
          if (![0, 1, 19].includes(index % 20)) continue;
          const { headers } = await site.guest().request(`/p/${id}?view=${view}`);
          assert.equal(
            headers.get('location'),
            `${pages[Math.floor(index / 20)].path.replace('?view=tree', '')}#p${id}`,
          );
        }
      }
    }
  });

  test('replies nest in the page, and one at the top of a later page says whom it answers', async () => {
    const posts = await grow([0, 1, 2, 1, ...Array(16).fill(0), 19]);
    const [first, second] = await readAll(`/t/${posts[0].topic_id}`);
    assert.equal(first.$(`#p${posts[1].id} + details .post`).length, 3);
    assert.equal(first.$(`#p${posts[2].id} + details .post`).length, 1);
    assert.equal(second.$('.detached .answers').attr('href'), `/p/${posts[19].id}`);
    assert.equal((await site.guest().get(`/t/${posts[0].topic_id}/any-slug?page=3`)).status, 404);
  });

  test('a chain of 1,500 replies pages, deletes, comes back and purges', async () => {
    const posts = await grow(Array.from({ length: 1500 }, (_, n) => n));
    const { topic_id: id } = posts[0];
    const listed = await site.guest().all(`/topics/${id}/posts`);
    assert.deepEqual(
      listed.map((post) => [post.id, post.parentId, post.depth]),
      posts.map((post, n) => [post.id, post.parent_id, n]),
    );
    assert.deepEqual((await site.guest().get(`/p/${posts[1500].id}`)).postIds, [posts[1500].id]);

    await site.admin.undo(await site.admin.act('/topic-deletions', { filter: { ids: [id] } }));
    assert.equal((await site.guest().api('GET', `/topics/${id}`)).postCount, 1501);
    await site.admin.act('/topic-deletions', { filter: { ids: [id] } });
    await site.admin.act('/purges', { of: 'topics', ids: [id] });
    assert.deepEqual([await site.db('posts').where({ topic_id: id }), await site.db('topics').where({ id })], [[], []]);
  });

  test('listings page with totals, pinned topics first', async () => {
    const [member, category] = [await site.member(), await site.category()];
    const ids = [];
    for (let n = 0; n < 45; n++) ids.push((await member.startTopic(category, `Topic ${n}`)).id);
    await site.admin.act('/topic-changes', { verb: 'pin', filter: { ids: [ids[3]] } });
    const newest = ids.map((_, n) => `Topic ${n}`).reverse();
    const titles = (pages) => pages.flatMap((page) => page.texts('.topics .title'));
    const pages = await readAll(`/c/${category}`);
    assert.deepEqual(titles(pages), ['Topic 3', ...newest.filter((title) => title !== 'Topic 3')]);
    assert.deepEqual(pages[2].texts('.total'), ['45 topics']);
    assert.deepEqual(titles(await readAll(`/u/${member.name}`)), newest);
  });
});
