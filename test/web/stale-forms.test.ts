import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('a form that was opened earlier', () => {
  const site = useForum();
  const twice = async (path, person = site.admin) => [await person.get(path), await site.admin.get(path)];
  const current = () => site.forum.site();

  test('of the settings keeps what another admin changed', async () => {
    const [stale, other] = await twice('/mod/settings');
    await other.submit('Save settings', { registration: 'closed', publicLog: true });
    await stale.submit('Save settings', { description: 'Reworded' });
    const { registration, publicLog, description } = (await current()).settings;
    assert.deepEqual([registration, publicLog, description], ['closed', true, 'Reworded']);
  });

  test('shows both when both changed a field, loses nothing, and can then be saved', async () => {
    const [stale, other] = await twice('/mod/settings');
    await other.submit('Save settings', {
      description: 'Theirs',
      registration: 'approval',
      question: 'Why?',
      answers: 'Because',
    });
    const both = await stale.submit('Save settings', { description: 'Mine', registration: 'open', name: 'Plots' });
    assert.deepEqual(
      [both.status, both.texts('.diff'), both.value('description')],
      [409, ['Theirs', 'By approval'], 'Mine'],
    );
    assert.equal((await current()).settings.description, 'Theirs');
    await both.submit('Save settings');
    const { name, description, registration, question } = (await current()).settings;
    assert.deepEqual([name, description, registration, question], ['Plots', 'Mine', 'open', 'Why?']);
  });

  test('of a category does not open it again', async () => {
    const { roleId } = await site.staff([]);
    const id = await site.category('Club');
    const [stale, other] = await twice(`/mod/categories/${id}`);
    await other.submit('Save category', { readBy: 'roles', readRoles: [roleId] });
    await stale.submit('Save category', { description: 'Reworded' });
    const { read_by, admitted, description } = (await current()).categories.get(id);
    assert.deepEqual([read_by, admitted.read, description], ['roles', [roleId], 'Reworded']);
  });

  test('of a role, or of a member’s roles, adds and removes only what its sender did', async () => {
    const { id, roleId } = await site.staff(['moderate', 'log']);
    const [stale, other] = await twice(`/mod/roles/${roleId}`);
    await other.submit('Save role', { permissions: ['log'] });
    await stale.submit('Save role', { permissions: ['moderate', 'log', 'words'] });
    assert.deepEqual((await current()).roles.find((role) => role.id === roleId).permissions, ['log', 'words']);

    const [staleMember, otherMember] = await twice(`/mod/members/${id}`);
    await otherMember.submit('Save roles', { roleIds: [] });
    await staleMember.submit('Save roles', { roleIds: [roleId, 2] });
    assert.deepEqual(
      (await current()).rolesByMember.get(id).map((role) => role.id),
      [2],
    );
  });

  test('of a page, a rule, the defences or the saved reasons keeps the newer change', async () => {
    await site.admin.post('/mod/pages/new', { title: 'Rules', slug: 'rules', body: 'One\nTwo' });
    const rule = await site.admin.api('POST', '/mod/words', { pattern: 'weed' });
    const forms = [
      ['/mod/pages/1', 'Save page', { body: 'Three' }, { title: 'House rules' }],
      [`/mod/words/${rule.id}`, 'Save rule', { replacement: 'herb' }, { pattern: 'weeds' }],
      ['/mod/defences', 'Save settings', { addressDays: '7' }, { firstDayTopics: '9' }],
      ['/mod/reasons', 'Save reasons', { reasons: 'Too loud' }, {}],
    ];
    for (const [path, button, theirs, mine] of forms) {
      const [stale, other] = await twice(path);
      await other.submit(button, theirs);
      assert.equal((await stale.submit(button, mine)).status, 200, path);
      const page = await site.admin.get(path);
      for (const [name, value] of Object.entries({ ...theirs, ...mine })) assert.equal(page.value(name), value, path);
    }
  });

  test('of a post keeps the title, tags and text that a moderator changed', async () => {
    const author = await site.member();
    const topic = await author.startTopic(site.general, 'SHOUTING', 'Ring 555 0100', { tags: ['urgent'] });
    const path = `/p/${topic.firstPostId}/edit`;
    const now = async () => {
      const page = await author.get(path);
      return ['title', 'tags', 'body'].map((name) => page.value(name));
    };
    const [stale, other] = await twice(path, author);
    await other.submit('Save changes', { title: 'Calm', tags: 'help' });
    await stale.submit('Save changes', { body: 'Do ring 555 0100' });
    assert.deepEqual(await now(), ['Calm', 'help', 'Do ring 555 0100']);

    const [staleAgain, otherAgain] = await twice(path, author);
    await otherAgain.submit('Save changes', { body: 'Do write' });
    await site.admin.post('/mod/tags', { tag: 'help', to: 'advice' });
    await staleAgain.submit('Save changes', { title: 'Calmer' });
    assert.deepEqual(await now(), ['Calmer', 'advice', 'Do write']);
  });

  test('and an edit that was held earlier, does not put back a title', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'hold' });
    const author = await site.member();
    const { id, firstPostId } = await author.startTopic(site.general, 'SHOUTING', 'Words');
    await author.api('PATCH', `/posts/${firstPostId}`, { body: 'casino' });
    const queue = await site.admin.get('/mod/queue');
    await site.admin.api('PATCH', `/posts/${firstPostId}`, { title: 'Calm', body: 'Words' });
    const again = await queue.submit('Approve edit');
    assert.equal(again.status, 409);
    await again.submit('Approve edit');
    assert.equal((await site.guest().api('GET', `/topics/${id}`)).title, 'Calm');
  });

  test('of a profile does not put back what a moderator cleared', async () => {
    const member = await site.member();
    await member.post('/settings', { bio: 'Rude words' });
    const stale = await member.get('/settings');
    await site.admin.post(`/mod/members/${member.id}/clear`);
    await stale.submit('Save profile', { timeZone: 'Europe/Oslo' });
    const { bio, time_zone } = await site.db('members').where({ id: member.id }).first();
    assert.deepEqual([bio, time_zone], [null, 'Europe/Oslo']);
  });

  test('of mail preferences does not subscribe again', async () => {
    const [stale, other] = await twice('/settings/notifications');
    await other.submit(/^Save/, { mail_replies: false });
    await stale.submit(/^Save/, { mail_queue: false });
    const row = await site.db('members').where({ id: site.admin.id }).first();
    assert.deepEqual([row.mail_replies, row.mail_queue, row.mail_mentions], [0, 0, 1]);
  });

  test('neither shortens nor lifts a newer suspension', async () => {
    const { id } = await site.member();
    const suspending = await site.admin.get(`/mod/members/${id}`);
    await site.admin.act(`/members/${id}/suspension`, { days: 3, reason: 'Rude' });
    const lifting = await site.admin.get(`/mod/members/${id}`);
    await site.admin.act('/spam-removals', { ids: [id] });
    const before = await site.snapshot();
    const refused = await suspending.submit('Suspend', { reason: 'My reason' });
    assert.deepEqual([refused.status, refused.texts('textarea[readonly]')], [409, ['My reason']]);
    assert.equal((await lifting.submit('Lift suspension')).status, 409);
    assert.deepEqual(await site.snapshot(), before);
  });

  test('does not move, split or merge a topic out of where it has been moved since', async () => {
    const [vault, topic, other] = [
      await site.category(undefined, { private: true }),
      await site.admin.startTopic(site.general),
      await site.admin.startTopic(site.general),
    ];
    const reply = await site.admin.reply(topic);
    const forms = [
      [await site.admin.get(`/mod/topics/confirm?verb=move&ids=${topic.id}`), 'Move 1 topic', { moveTo: site.general }],
      [await site.admin.get(`/mod/posts/${reply.id}/split`), 'Split off 1 post', { title: 'Aside' }],
      [await site.admin.get(`/mod/topics/${topic.id}/merge?into=${other.id}`), 'Merge 2 posts', {}],
    ];
    await site.admin.act('/topic-changes', { verb: 'move', moveTo: vault, filter: { ids: [topic.id] } });
    const refusals = [];
    for (const [page, button, fields] of forms) refusals.push(await page.submit(button, fields));
    assert.deepEqual(
      refusals.map((page) => page.status),
      [409, 409, 409],
    );
    assert.match(refusals[0].text, /General \(more people can read it\)/);
    assert.equal((await refusals[0].submit('Move 1 topic')).status, 200);
  });

  test('does not put up an announcement that was taken down', async () => {
    const { id } = await site.admin.startTopic(site.general, 'News', 'Read it', { announcement: true });
    const [stale, other] = await twice(`/mod/announcements/${id}`);
    await other.submit('Take down');
    assert.equal((await stale.submit('Save announcement', { summary: 'Reworded' })).status, 409);
    assert.equal((await site.guest().api('GET', `/topics/${id}`)).announcement, false);
  });
});
