import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';
import { branches, chain, grow } from '../support/trees.ts';

describe('trees', () => {
  const site = useForum();

  async function readAll(path: string) {
    const pages = [await site.guest().get(path)];
    while (pages.at(-1).$('[rel=next]').length) pages.push(await pages.at(-1).click('Next'));
    return pages;
  }

  const idsOf = (posts) => posts.map((post) => post.id);
  const contextOf = (page) =>
    page
      .$('.context')
      .toArray()
      .map(({ attribs }) => Number(/\d+/.exec(attribs.href)));

  test('each post is in full once, in every view, with its parent on its page and its permalink landing there', async () => {
    // The last two replies go back to levels 70 and 65 of the chain, where paths no longer keep the tree.
    const posts = await grow(site, [...chain(230), 70, 65, ...branches([3, 180]).map((n) => n && n + 232)]);
    const ids = idsOf(posts);
    const inTree = (id) => [id, ...posts.filter((post) => post.parent_id === id).flatMap((post) => inTree(post.id))];
    const orders = { tree: inTree(ids[0]), oldest: ids, newest: [ids[0], ...ids.slice(1).reverse()] };
    for (const [view, order] of Object.entries(orders)) {
      const pages = await readAll(`/t/${posts[0].topic_id}/a-topic?view=${view}`);
      assert.deepEqual(
        pages.flatMap((page) => page.postIds),
        order,
      );
      for (const page of pages) {
        const { postIds } = page;
        const present = [null, ...postIds, ...contextOf(page)];
        assert.deepEqual(
          idsOf(posts.filter((post) => postIds.includes(post.id) && !present.includes(post.parent_id))),
          [],
        );
        assert.equal(page.$('meta[property="og:description"]').attr('content'), 'Post 0');
        for (const id of [postIds[0], postIds.at(-1)]) {
          const { headers } = await site.guest().request(`/p/${id}?view=${view}`);
          assert.equal(headers.get('location'), `${page.path.replace(/view=tree&|\?view=tree$/, '')}#p${id}`);
        }
      }
    }
    const listed = await site.guest().api('GET', `/topics/${posts[0].topic_id}/posts`);
    assert.deepEqual([listed.items.length, listed.pages], [20, 21]);
  });

  test('200 posts are one page, the 201st moves its branch to a second, and a page past the end leads to the last', async () => {
    const posts = await grow(site, branches([150, 49]));
    const path = `/t/${posts[0].topic_id}/a-topic`;
    const sizes = async () => (await readAll(path)).map((page) => page.postIds.length);
    assert.deepEqual(await sizes(), [200]);
    assert.equal((await site.guest().get(`${path}?page=7&view=oldest`)).path, `${path}?view=oldest`);
    await grow(site, [199], { posts });
    assert.deepEqual(await sizes(), [151, 50]);
    await grow(site, [199], { posts });
    assert.deepEqual(await sizes(), [151, 51]);
    await site.admin.act(`/posts/${posts[2].id}/split`, { title: 'Elsewhere' });
    assert.equal((await sizes()).length, 1);
    await site.admin.undo((await site.admin.all('/mod/actions?kind=topic.split'))[0]);
    assert.equal((await site.guest().get(`${path}?page=11`)).path, `${path}?page=2`);
  });

  test('a page within a branch says what led there, and a fold counts the replies on later pages', async () => {
    const posts = await grow(site, chain(209));
    const [first, second] = await readAll(`/t/${posts[0].topic_id}`);
    assert.equal(first.texts(`#p${posts[1].id} + details > summary`)[0], '208 replies');
    assert.equal(first.$(`#p${posts[199].id}`).parents('.branch').length, 65);
    assert.equal((await first.click('This branch goes on, on the next page')).path, second.path);
    assert.deepEqual(second.texts('.trail > *'), [
      'This page continues a branch',
      'Q quince Post 0',
      'Q quince Post 1',
      '197 more in between',
      'Q quince Post 199',
    ]);
    assert.equal((await second.click('197 more in between')).path, `/p/${posts[199].id}/branch`);
  });

  test('a branch shows one post with its ancestors and replies, and what is done there leads back there', async () => {
    const [member, posts] = [await site.member(), await grow(site, [0, 1, 2, 3, 2, 1, 0])];
    const page = await (await member.get(`/p/${posts[2].id}`)).click('Show only this branch', `#p${posts[2].id}`);
    assert.deepEqual([contextOf(page), page.postIds], [idsOf(posts.slice(0, 2)), idsOf(posts.slice(2, 6))]);
    const answered = await (await page.click('Reply', `#p${posts[3].id}`)).submit('Post reply', { body: 'Here' });
    assert.match(answered.path, new RegExp(`^/p/${posts[2].id}/branch#p\\d+$`));
    assert.equal((await answered.click('Show the whole topic')).postIds.length, 9);
  });

  test('liking, following, replying, editing, reporting and deleting keep the view and the place', async () => {
    const [member, posts] = [await site.member(), await grow(site, [0, 1])];
    const [path, at] = [`/t/${posts[0].topic_id}/a-topic?view=newest`, `#p${posts[1].id}`];
    const page = await member.get(path);
    assert.equal((await page.submit('Like', {}, at)).path, path + at);
    assert.equal((await page.submit('Follow')).path, path);
    assert.equal((await (await page.click('Report…', at)).submit('Send report', { reason: 'Odd' })).path, path + at);
    const previewed = await (await page.click('Reply', at)).submit('Preview', { body: 'Mine' });
    const replied = await previewed.submit('Post reply');
    const own = `#p${replied.postIds[1]}`;
    assert.equal(replied.path, path + own);
    assert.equal((await (await replied.click('Edit', own)).submit('Save changes', { body: 'Ours' })).path, path + own);
    assert.equal((await (await replied.click('Delete…', own)).submit('Delete post')).path, path + at);
  });

  test('a long topic shows a waiting post to its author and moderators alone, even under a deleted one', async () => {
    const [newcomer, posts] = [await site.member(undefined, 'newcomer'), await grow(site, Array(205).fill(0))];
    const topic = { id: posts[0].topic_id };
    await site.settings({ holdNewMembers: 'always' });
    const { id } = await newcomer.reply(topic, 'Waits', posts[1].id);
    await site.settings({ holdNewMembers: 'never' });
    await site.admin.api('DELETE', `/posts/${posts[1].id}`);
    const readers = [newcomer, await site.member(), site.admin, site.guest(), newcomer];
    const seen = [];
    for (const reader of readers)
      seen.push((await reader.get(`/t/${topic.id}`)).postIds.filter((each) => [id, posts[1].id].includes(each)));
    assert.deepEqual(seen, [[id], [], [posts[1].id, id], [], [id]]);
  });

  test('a chain of 1,500 replies pages, deletes, comes back and purges', async () => {
    const posts = await grow(site, chain(1500));
    const { topic_id: id } = posts[0];
    const listed = await site.guest().all(`/topics/${id}/posts`);
    assert.deepEqual(
      listed.map((post) => [post.id, post.parentId, post.depth]),
      posts.map((post, n) => [post.id, post.parent_id, n]),
    );
    assert.equal((await site.guest().get(`/p/${posts[1500].id}`)).postIds.at(-1), posts[1500].id);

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
