import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { forumIsIdle } from '../security/idle.ts';
import { useForum } from '../support/forum.ts';

describe('categories within categories', () => {
  const site = useForum();
  const inside = (parentId, more = {}) => site.category(more.name, { parentId, ...more });
  const reads = async (person, id) => (await person.get(`/c/${id}`)).status === 200;
  const move = (id, parentId) => site.admin.act(`/categories/${id}/move`, { parentId });
  const parentOf = async (id) => (await site.admin.all('/categories')).find((each) => each.id === id).parentId;
  const undo = (action, consent = {}) => site.admin.call('POST', `/mod/actions/${action.id}/undo`, consent);
  const remove = async (id) => {
    await site.admin.post(`/mod/categories/${id}/delete`);
    return site.db('actions').where({ kind: 'category.delete' }).orderBy('id', 'desc').first();
  };

  test('a heading that an undo brings topics back to is a heading no more', async () => {
    const id = await site.category('Emptied');
    const topic = await site.admin.startTopic(id);
    const moved = await site.admin.act('/topic-changes', {
      verb: 'move',
      moveTo: site.general,
      filter: { ids: [topic.id] },
    });
    const isHeading = async () => (await site.admin.all('/categories')).find((each) => each.id === id).heading;
    await (await site.admin.get(`/mod/categories/${id}`)).submit(/^Save/, { heading: true });
    assert.equal(await isHeading(), true);
    await undo(moved);
    assert.equal(await isHeading(), false);
  });

  test('two of one name are told apart in lists, and found in the console', async () => {
    for (const county of ['Kent', 'Fife'])
      await site.admin.startTopic(await inside(await site.category(county), { name: 'Chat' }));
    const both = ['Fife › Chat', 'Kent › Chat'];
    assert.deepEqual((await site.guest().get('/')).texts('.topics .category').slice(0, 2).sort(), both);
    assert.deepEqual((await site.admin.get('/mod/categories?q=chat')).texts('td .category').sort(), both);
  });

  test('they nest eight deep, and a topic’s breadcrumb names every level', async () => {
    const ids = [await site.category('Level 1')];
    while (ids.length < 8) ids.push(await inside(ids.at(-1), { name: `Level ${ids.length + 1}` }));
    const topic = await site.admin.startTopic(ids.at(-1));
    const crumbs = (await site.guest().get(`/t/${topic.id}`)).texts('.crumbs .category');
    assert.deepEqual(
      crumbs,
      ids.map((_, at) => `Level ${at + 1}`),
    );
    const deeper = await site.admin.call('POST', '/categories', { name: 'Deeper', parentId: ids.at(-1) });
    assert.match(deeper.body.detail, /at most 8 levels/);
    const moved = await site.admin.call('POST', `/mod/categories/${ids[0]}/move`, { parentId: site.general });
    assert.match(moved.body.detail, /at most 8 levels/);
  });

  test('only siblings must differ in name', async () => {
    const parent = await site.category();
    const twin = await inside(parent, { name: 'General' });
    assert.equal((await site.admin.call('POST', '/categories', { name: 'GENERAL', parentId: parent })).status, 422);
    assert.match((await site.admin.call('POST', `/mod/categories/${twin}/move`, {})).body.detail, /named General/);
  });

  test('a child is read only by those who pass its own rule and every one above, its moderators included', async () => {
    const [outer, inner] = [await site.staff([]), await site.staff([])];
    const both = await site.member();
    await site.admin.act(`/members/${both.id}/roles`, { roleIds: [outer.roleId, inner.roleId] });
    const parent = await site.category(undefined, { readBy: 'roles', readRoles: [outer.roleId] });
    const open = await inside(parent);
    const closed = await inside(parent, { readBy: 'roles', readRoles: [inner.roleId] });
    const warden = await site.staff(['moderate'], [open]);
    const topic = await site.admin.startTopic(open, 'Behind the wall');

    const readers = [site.guest(), await site.member(), warden, inner, outer, both];
    const who = (id) => Promise.all(readers.map((reader) => reads(reader, id)));
    assert.deepEqual(await who(open), [false, false, false, false, true, true]);
    assert.deepEqual(await who(closed), [false, false, false, false, false, true]);
    assert.doesNotMatch((await warden.get('/mod/topics')).text, /Behind the wall/);
    assert.equal((await warden.call('DELETE', `/posts/${topic.firstPostId}`)).status, 404);
  });

  test('a parent’s moderators moderate its children, and the console’s filter takes those in', async () => {
    const parent = await site.category();
    const grandchild = await inside(await inside(parent, { private: true }));
    const warden = await site.staff(['moderate'], [parent]);
    const topic = await site.admin.startTopic(grandchild, 'Two levels down');
    assert.match((await warden.get(`/mod/topics?categoryId=${parent}`)).text, /Two levels down/);
    await warden.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } });
    assert.equal((await warden.api('GET', `/topics/${topic.id}`)).locked, true);
  });

  test('counts, lists, marks, search, feeds and following take in the children that the reader sees', async () => {
    const parent = await site.category('Orchard');
    const [child, hidden] = [await inside(parent), await inside(parent, { private: true })];
    const follower = await site.member();
    await (await follower.get(`/c/${parent}`)).submit('Follow');
    await site.admin.startTopic(await inside(child), 'Quinces', 'Grafting');
    await site.admin.startTopic(hidden, 'Medlars', 'Grafting');

    const counts = async (person) => (await person.all('/categories')).find(({ id }) => id === parent).topicCount;
    assert.deepEqual([await counts(follower), await counts(site.admin)], [1, 2]);
    const page = await follower.get(`/c/${parent}`);
    assert.deepEqual(page.texts('.topics .title'), ['Quinces']);
    assert.deepEqual(page.texts('.directory .heading .new'), ['1 new']);
    assert.equal((await follower.api('GET', `/search?q=grafting&categoryId=${parent}`)).total, 1);
    assert.deepEqual(
      (await site.guest().get(`/c/${parent}/feed.atom`)).html.match(/Quinces|Medlars/g).at(-1),
      'Quinces',
    );
    assert.deepEqual((await follower.get('/following')).texts('.topics .title'), ['Quinces']);
    assert.equal((await follower.api('GET', '/me/inbox')).total, 1);
    assert.match((await follower.get(`/c/${child}`)).text, /You follow it as part of Orchard/);
  });

  test('a crowd that follows a parent, its child or both hears once', async () => {
    const parent = await site.category();
    const child = await inside(parent);
    const members = Array.from({ length: 120 }, (_, n) => ({ name: `crowd${n}`, name_key: `crowd${n}` }));
    await site.db('members').insert(members.map((row) => ({ ...row, state: 'active', read_all_at: 0, created_at: 0 })));
    const ids = await site.db('members').where('name', 'like', 'crowd%').pluck('id');
    const follows = (category_id, some) => some.map((member_id) => ({ member_id, category_id }));
    await site.db('category_follows').insert([...follows(parent, ids.slice(0, 80)), ...follows(child, ids.slice(40))]);
    const topic = await site.admin.startTopic(child);
    await forumIsIdle(site);
    const told = await site
      .db('notifications')
      .where({ post_id: topic.firstPostId })
      .orderBy('member_id')
      .pluck('member_id');
    assert.deepEqual(
      told,
      ids.toSorted((a, b) => a - b),
    );
  });

  test('a parent lists its own pins first, and each topic once across its pages', async () => {
    const parent = await site.category();
    const child = await inside(parent);
    const ids = [];
    for (let n = 0; n < 45; n++) ids.unshift((await site.admin.startTopic(n % 2 ? child : parent)).id);
    const [own, theirs] = [ids.at(-1), ids.at(-2)];
    await site.admin.act('/topic-changes', { verb: 'pin', filter: { ids: [own, theirs] } });
    const listed = await site.guest().all(`/topics?categoryId=${parent}`);
    assert.deepEqual(
      listed.map(({ id }) => id),
      [own, ...ids.slice(0, -1)],
    );
  });

  test('a heading takes no topics, by any way in', async () => {
    const heading = await site.category('Indoors', { heading: true });
    const child = await inside(heading, { name: 'Kitchen' });
    const topic = await site.admin.startTopic(child);
    const reply = await site.admin.reply(topic);
    for (const [path, input] of [
      ['/topics', { categoryId: heading, title: 'T', body: 'B', announcement: true }],
      ['/mod/topic-changes', { verb: 'move', moveTo: heading, filter: { ids: [topic.id] } }],
      [`/mod/posts/${reply.id}/split`, { title: 'T', categoryId: heading }],
    ]) {
      assert.match((await site.admin.call('POST', path, input)).body.detail, /Indoors only groups/, path);
    }
    const edited = await (await site.admin.get(`/mod/categories/${child}`)).submit('Save category', { heading: true });
    assert.match(edited.text, /this category has some/);
    const choices = (await site.admin.get('/new')).texts('#categoryId option');
    assert.deepEqual(
      choices.filter((name) => name.startsWith('Indoors')),
      ['Indoors › Kitchen'],
    );
    const found = await site.guest().get('/categories?q=KITCH');
    assert.deepEqual(found.texts('.directory h2'), ['Kitchen']);
  });

  test('a move says who gains and loses, and holds only while that is so', async () => {
    const warden = await site.staff(['moderate'], [await site.category('Shed', { readBy: 'members' })]);
    const shed = (await site.admin.all('/categories')).find(({ name }) => name === 'Shed').id;
    const tools = await site.category('Tools');
    await inside(tools, { name: 'Saws', private: true });
    const ask = await (await site.admin.get('/mod/categories')).click('Move Tools');
    const preview = await ask.submit('See who gains or loses access', { parentId: shed });
    assert.deepEqual(preview.texts('.effects li'), [
      `Members with the role Role ${warden.id} can then read Saws.`,
      'Guests can no longer read Tools.',
      `Members with the role Role ${warden.id} then moderate Tools, Saws.`,
    ]);

    await (await site.admin.get(`/mod/categories/${shed}`)).submit('Save category', { readBy: 'roles' });
    const again = await preview.submit('Move the category');
    assert.deepEqual([again.status, await parentOf(tools)], [409, null]);
    assert.ok(again.texts('.effects li').includes('Members can no longer read Tools.'));
    const moved = await again.submit('Move the category');
    assert.equal(await parentOf(tools), shed);
    await moved.submit('Undo');
    assert.equal(await parentOf(tools), null);
  });

  test('undoing a move asks before it shows what was written in private since', async () => {
    const [vault, talk] = [await site.category(undefined, { private: true }), await site.category()];
    const child = await inside(talk);
    const moved = await move(talk, vault);
    await site.admin.startTopic(child, 'Between ourselves');
    assert.equal((await undo(moved)).status, 409);
    assert.equal(await reads(site.guest(), child), false);
    assert.equal((await undo(moved, { widen: true })).body.state, 'undone');
  });

  test('a post deleted in private does not come back unasked in a category that has moved into the open', async () => {
    const child = await inside(await site.category(undefined, { private: true }));
    const reply = await site.admin.reply(await site.admin.startTopic(child), 'Between ourselves');
    const deleted = await site.admin.act('/post-deletions', { filter: { ids: [reply.id] } });
    await move(child, site.general);
    assert.match((await undo(deleted)).body.errors[0].field, /widen/);
  });

  test('no move or undo makes a ring, or leaves a category within a deleted one', async () => {
    const outer = await site.category();
    const inner = await inside(outer);
    const into = await site.admin.call('POST', `/mod/categories/${outer}/move`, { parentId: inner });
    assert.match(into.body.detail, /cannot go into itself/);
    assert.match((await site.admin.post(`/mod/categories/${outer}/delete`)).text, /has sub-categories/);

    const out = await move(inner);
    const swapped = await move(outer, inner);
    assert.match((await undo(out)).body.detail, /cannot go into itself/);
    await site.admin.undo(swapped);
    const deletion = await remove(outer);
    assert.match((await undo(out)).body.detail, new RegExp(`Action ${deletion.id} .* stands in the way`));
    await site.admin.act('/purges', { all: true });
    assert.match((await undo(out)).body.detail, /deleted for good/);
  });

  test('a deleted child comes back only after its parent, and emptying the trash takes both', async () => {
    const outer = await site.category();
    const inner = await inside(outer);
    const [first, second] = [await remove(inner), await remove(outer)];
    assert.match((await undo(first)).body.detail, new RegExp(`Action ${second.id} `));
    await site.admin.act('/purges', { all: true });
    assert.deepEqual(await site.db('categories').whereIn('id', [outer, inner]), []);
  });

  test('nobody moves a category with a child that is closed to them', async () => {
    const own = await site.category();
    const arranger = await site.staff(['categories', 'moderate'], [own]);
    const parent = await site.category();
    await inside(parent, { private: true });
    assert.equal((await arranger.call('POST', `/mod/categories/${parent}/move`, { parentId: own })).status, 403);
  });

  test('a flat category opens by date, and a reader who chooses the tree keeps it', async () => {
    const member = await site.member();
    const topic = await site.admin.startTopic(await site.category(undefined, { defaultView: 'oldest' }));
    const [first, second] = [await site.admin.reply(topic), await site.admin.reply(topic)];
    const answer = await site.admin.reply(topic, 'To the first', first.id);
    const flat = await member.get(`/p/${answer.id}`);
    assert.deepEqual(flat.postIds, [topic.firstPostId, first.id, second.id, answer.id]);
    const tree = await flat.click(flat.texts('.tabs a')[0]);
    assert.deepEqual(tree.postIds, [topic.firstPostId, first.id, answer.id, second.id]);
    assert.deepEqual((await tree.submit(/like/i, {}, `#p${second.id}`)).postIds, tree.postIds);
  });

  test('a new topic starts from its category’s template, which is not a post by itself', async () => {
    const template = '**What you did**\n\n**What <happened>**';
    const bugs = await site.category(undefined, { template });
    const form = await (await (await site.member()).get(`/c/${bugs}`)).click('New topic');
    assert.equal(form.value('body'), template);
    assert.match((await form.submit('Start topic', { title: 'Broken' })).text, /only the category’s template/);
  });
});
