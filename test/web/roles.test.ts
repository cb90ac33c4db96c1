import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('roles', () => {
  const site = useForum();
  const give = async (giver, member, roleIds) =>
    (await giver.call('POST', `/mod/members/${member.id}/roles`, { roleIds })).status;

  test('an admin defines a role in the console, and it applies at the next request', async () => {
    const member = await site.member();
    await (await site.admin.get('/mod/roles/new')).submit('Save role', { name: 'Wordsmith', permissions: 'words' });
    const { id } = (await site.admin.all('/mod/roles')).at(-1);
    assert.equal((await member.get('/mod')).status, 404);
    const given = await (await site.admin.get(`/mod/members/${member.id}`)).submit('Save roles', { roleIds: id });
    assert.deepEqual((await member.get('/mod')).texts('.side nav a:not(.leave)'), ['Overview', 'Banned words']);
    assert.equal((await member.get('/mod/topics')).status, 403);
    await given.submit('Undo');
    assert.equal((await member.get('/mod')).status, 404);
  });

  test('a role limited to a category reaches no other, even with "all"', async () => {
    const [own, other] = [await site.category(), await site.category()];
    const moderator = await site.staff(['moderate', 'log'], [own]);
    await site.admin.startTopic(own, 'Theirs');
    const outside = await site.admin.startTopic(other, 'Not theirs');
    const locked = await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [outside.id] } });
    assert.deepEqual((await moderator.get('/mod/topics')).texts('td .title'), ['Theirs']);
    assert.equal((await moderator.act('/topic-deletions', { filter: { all: true } })).total, 1);
    assert.equal((await moderator.call('POST', `/mod/actions/${locked.id}/undo`)).status, 404);
    assert.deepEqual(
      (await moderator.all('/mod/actions')).map((action) => action.kind),
      ['topics.delete', 'category.create'],
    );
  });

  test('a category says which roles read, start topics and reply', async () => {
    const [reader, outsider] = [await site.staff([]), await site.member()];
    const category = await site.category('Club', { readBy: 'roles', readRoles: [reader.roleId], startBy: 'roles' });
    const topic = await site.admin.startTopic(category);
    const start = async (who) =>
      (await who.call('POST', '/topics', { categoryId: category, title: 'x', body: 'x' })).status;
    assert.deepEqual(
      [await start(reader), await start(outsider), (await outsider.get(`/t/${topic.id}`)).status],
      [403, 404, 404],
    );
    await reader.reply(topic);
    await (await site.admin.get(`/mod/categories/${category}`)).submit('Save category', {
      startRoles: reader.roleId,
      replyBy: 'roles',
    });
    assert.deepEqual(
      [await start(reader), (await reader.call('POST', `/topics/${topic.id}/posts`, { body: 'x' })).status],
      [201, 403],
    );
  });

  test('nobody grants what they lack, or acts against staff above them', async () => {
    const [granter, member, above] = [
      await site.staff(['roles', 'members', 'words']),
      await site.member(),
      await site.member(undefined, 'moderator'),
    ];
    const [lesser, keyholder] = [await site.staff(['words']), await site.staff([])];
    await site.category('Locked room', { private: true, readRoles: [keyholder.roleId] });
    const adminsPost = await site.admin.startTopic(site.general);
    const before = await site.snapshot();
    for (const roleId of [1, 2, keyholder.roleId]) assert.equal(await give(granter, member, [roleId]), 403);
    assert.equal(await give(granter, granter, [granter.roleId, 1]), 403);
    assert.equal(await give(granter, above, []), 403);
    assert.equal((await granter.call('POST', `/mod/members/${above.id}/suspension`, { reason: 'x' })).status, 403);
    assert.equal((await above.call('POST', '/mod/spam-removals', { ids: [site.admin.id] })).status, 403);
    assert.equal((await above.call('PATCH', `/posts/${adminsPost.firstPostId}`, { body: 'x' })).status, 403);
    assert.deepEqual(await site.snapshot(), before);
    assert.equal(await give(granter, member, [lesser.roleId]), 200);
  });

  test('undo is no way to grant what one lacks, or to act against staff above', async () => {
    const [granter, member] = [await site.staff(['roles', 'members']), await site.member()];
    const undo = async ({ id }) => (await granter.call('POST', `/mod/actions/${id}/undo`)).status;
    const rename = await site.admin.act(`/members/${member.id}/name`, { name: 'hyssop' });
    await site.admin.act(`/members/${member.id}/roles`, { roleIds: [2] });
    assert.equal(await undo(rename), 403);
    assert.equal(await undo(await site.admin.act(`/members/${member.id}/roles`, { roleIds: [] })), 403);
    assert.ok((await undo(rename)) < 300);
  });

  test('a role limited to a category removes no spammer, whose posts may be anywhere', async () => {
    const [limited, member] = [await site.staff(['moderate', 'members'], [site.general]), await site.member()];
    assert.equal((await limited.call('POST', '/mod/spam-removals', { ids: [member.id] })).status, 403);
  });

  test('saving a role whose only category is gone does not make it unlimited', async () => {
    const category = await site.category();
    const { roleId } = await site.staff(['moderate'], [category]);
    await site.admin.post(`/mod/categories/${category}/delete`);
    await (await site.admin.get(`/mod/roles/${roleId}`)).submit('Save role', { name: 'Renamed' });
    assert.deepEqual((await site.admin.all('/mod/roles')).at(-1).scope, []);
  });

  test('the last admin stays, even when two remove each other at once', async () => {
    assert.equal(await give(site.admin, site.admin, []), 409);
    const second = await site.member(undefined, 'admin');
    const statuses = await Promise.all([give(site.admin, second, []), give(second, site.admin, [])]);
    assert.equal(statuses.filter((status) => status === 200).length, 1);
    assert.equal((await site.db('memberships').where({ role_id: 1, active: 1 })).length, 1);
  });
});
