import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('reshaping threads', () => {
  const site = useForum();
  const shape = async (topic) =>
    (await site.guest().all(`/topics/${topic.id}/posts`))
      .map((post) => `${post.depth}${post.html.replace(/<.*?>|\n/g, '')}`)
      .join(' ');
  const undoing = async (action) => (await site.admin.call('POST', `/mod/actions/${action.id}/undo`)).body.detail;

  /** o ← a ← b ← c, and o ← d. */
  async function thread() {
    const member = await site.member();
    const topic = await member.startTopic(site.general, 'Thread', 'o');
    const a = await member.reply(topic, 'a');
    const b = await member.reply(topic, 'b', a.id);
    const c = await member.reply(topic, 'c', b.id);
    await member.reply(topic, 'd');
    return { member, topic, a, b, c };
  }

  test('a split keeps trees and links, and undo puts the branch back in its place with later replies', async () => {
    const { member, topic, a, c } = await thread();
    const page = await (
      await (await site.admin.get(`/t/${topic.id}`)).click('Split into a topic…', `#p${a.id}`)
    ).submit('Split off 3 posts', { title: 'Tangent' });
    const split = { id: Number(/\d+/.exec(page.path)) };
    assert.deepEqual([await shape(topic), await shape(split)], ['0o 1d', '0a 1b 2c']);
    assert.equal((await site.guest().get(`/p/${c.id}`)).path, `/t/${split.id}/tangent#p${c.id}`);
    assert.equal((await site.guest().api('GET', '/search?q=tangent')).items[0].postId, a.id);

    await member.reply(split, 'e', c.id);
    await member.reply(topic, 'f');
    assert.equal((await page.submit('Undo')).path, `/t/${topic.id}/thread`);
    assert.equal(await shape(topic), '0o 1a 2b 3c 4e 1d 1f');
  });

  test('a merge keeps the tree and the old address, and undo separates them again', async () => {
    const [{ topic: source }, { topic: target }] = [await thread(), await thread()];
    const asked = await (await site.admin.get(`/mod/topics/${source.id}/merge`)).submit('Continue', {
      into: 'a title',
    });
    assert.match(asked.notice, /Give the address or the number/);
    const confirmation = await asked.submit('Continue', { into: `${site.url}/t/${target.id}/thread?page=1` });
    assert.match(confirmation.text, /a branch of Thread in General/);
    const page = await confirmation.submit('Merge 5 posts');
    assert.equal(await shape(target), '0o 1a 2b 3c 1d 1o 2a 3b 4c 2d');
    assert.equal((await site.guest().get(`/t/${source.id}/thread`)).path, `/t/${target.id}/thread`);
    await page.submit('Undo');
    assert.deepEqual([await shape(source), await shape(target)], ['0o 1a 2b 3c 1d', '0o 1a 2b 3c 1d']);
  });

  test('a branch is deleted whole, and a single post leaves its reason', async () => {
    const { topic, a, b } = await thread();
    await (await (await site.admin.get(`/mod/posts/${a.id}/branch`)).submit('Delete 3 posts')).submit('Undo');
    const page = await (await (await site.admin.get(`/t/${topic.id}`)).click('Delete…', `#p${b.id}`)).submit(
      'Delete 1 post',
      { reason: 'advertising' },
    );
    assert.deepEqual(page.texts('.removed'), ['Removed by a moderator: advertising · Delete branch…']);
    await site.admin.act(`/posts/${a.id}/branch-deletion`);
    assert.equal(await shape(topic), '0o 1d');
  });

  test('a staff edit is marked, noticed and undone, unless the author has edited since', async () => {
    const { member, topic, a } = await thread();
    const edit = async () =>
      (await site.admin.get(`/p/${a.id}/edit`)).submit('Save changes', { body: 'tidied', reason: 'Phone number' });
    const edited = await edit();
    assert.match(edited.text, /edited by a moderator/);
    assert.match((await member.get('/inbox')).text, /edited your post.*Phone number/);
    assert.doesNotMatch((await edited.submit('Undo')).text, /edited|tidied/);
    const again = await edit();
    await member.api('PATCH', `/posts/${a.id}`, { body: 'z' });
    assert.match((await again.submit('Undo')).notice, /author has edited the post since/);
    assert.equal(await shape(topic), '0o 1z 2b 3c 1d');
  });

  test('undo names the later action that stands in its way, and works once that is undone', async () => {
    const [{ topic, a }, first, second] = [await thread(), await site.category(), await site.category()];
    const split = await site.admin.act(`/posts/${a.id}/split`, { title: 'Tangent' });
    const moves = [];
    for (const moveTo of [first, second])
      moves.push(await site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [topic.id] } }));
    for (const earlier of [split, moves[0]])
      assert.match(await undoing(earlier), new RegExp(`^Action ${moves[1].id} \\(Moved 1 topic`));
    for (const action of [moves[1], moves[0], split]) await site.admin.undo(action);
    assert.equal((await site.guest().api('GET', `/topics/${topic.id}`)).categoryId, site.general);
  });

  test('undoing a bulk lock leaves locked what was locked before it', async () => {
    const category = await site.category();
    const [earlier, other] = [await site.admin.startTopic(category), await site.admin.startTopic(category)];
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [earlier.id] } });
    await site.admin.undo(await site.admin.act('/topic-changes', { verb: 'lock', filter: { categoryId: category } }));
    assert.deepEqual(
      (await site.admin.all(`/topics?categoryId=${category}`)).map((topic) => [topic.id, topic.locked]),
      [
        [other.id, false],
        [earlier.id, true],
      ],
    );
  });
});
