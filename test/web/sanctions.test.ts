import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { useForum } from '../support/forum.ts';

describe('sanctions and appeals', () => {
  const site = useForum();
  const appeal = async (member, body = 'Please look again') =>
    (await (await member.get('/inbox')).click('Details and appeal')).submit('Send appeal', { body });
  const mayPost = async (member) =>
    (await member.call('POST', '/topics', { categoryId: site.general, title: 'x', body: 'x' })).status === 201;

  test('a suspended member reads and appeals once, and a granted appeal lifts it', async () => {
    const member = await site.member();
    await (await site.admin.get(`/mod/members/${member.id}`)).submit('Suspend', { days: 7, reason: 'Cooling off' });
    assert.equal(await mayPost(member), false);
    assert.match((await member.get('/')).text, /suspended until.*Latest topics/);
    const notice = await appeal(member);
    assert.match(notice.text, /for 7 days.*Cooling off.*A person decided.*Your appeal is waiting/);
    const second = await member.post(notice.path, { body: 'And another thing' });
    assert.deepEqual([second.status, second.$('textarea').text().trim()], [409, 'And another thing']);

    await (await site.admin.get('/mod/appeals')).submit(/^Grant/, { reason: 'Fair point' });
    assert.equal(await mayPost(member), true);
    assert.match((await member.get('/inbox')).text, /appeal was granted.*Fair point/);
  });

  test('a suspension ends by itself', async (t) => {
    const member = await site.member();
    await site.admin.act(`/members/${member.id}/suspension`, { days: 1, reason: 'x' });
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + DAY + 1000 });
    assert.equal(await mayPost(member), true);
  });

  test('a bulk deletion sends one notice each, and an appeal restores only that person’s part', async () => {
    const [a, b, replier, category] = [
      await site.member(),
      await site.member(),
      await site.member(),
      await site.category(),
    ];
    for (const author of [a, a, b, b]) await replier.reply(await author.startTopic(category, `By ${author.name}`));
    const deletion = await site.admin.act('/topic-deletions', {
      filter: { categoryId: category },
      reason: 'Off topic',
    });
    assert.deepEqual(
      (await a.all('/me/inbox')).map((item) => item.kind),
      ['notice'],
    );
    assert.deepEqual(
      (await replier.all('/me/inbox')).map((item) => item.kind),
      ['bystander'],
    );

    await appeal(a);
    await appeal(b);
    const [first, second] = await site.admin.all('/mod/appeals');
    await site.admin.act(`/appeals/${first.id}/decision`, { grant: true });
    await site.admin.act(`/appeals/${second.id}/decision`, { reason: 'It stands' });
    assert.equal((await site.admin.call('POST', `/mod/appeals/${second.id}/decision`, { grant: true })).status, 409);
    const titles = async () => (await a.all(`/topics?categoryId=${category}`)).map((topic) => topic.title);
    assert.deepEqual(await titles(), [`By ${a.name}`, `By ${a.name}`]);
    assert.match((await b.get(`/notices/${deletion.id}`)).text, /was denied.*It stands/);
    await site.admin.undo(deletion);
    assert.equal((await titles()).length, 4);
  });

  test('a warning, a rename and a note go on the record, and undo takes the first two back', async () => {
    const member = await site.member('mallow');
    const page = await site.admin.get(`/mod/members/${member.id}`);
    const warned = await page.submit('Send warning', { reason: 'Mind the tone' });
    assert.match((await warned.submit('Add note', { body: 'Second time' })).text, /1 warning.*Second time/);
    assert.match((await warned.submit('Undo')).text, /0 warnings/);
    assert.doesNotMatch((await member.get('/inbox')).text, /Second time/);

    const renamed = await page.submit('Rename', { name: 'marsh mallow' });
    assert.equal((await member.api('GET', '/me')).name, 'marsh mallow');
    const taker = await site.member('Mallow');
    assert.match((await renamed.submit('Undo')).notice, /taken the earlier name/);
    await site.admin.act(`/members/${taker.id}/name`, { name: 'rue' });
    await renamed.submit('Undo');
    assert.equal((await member.api('GET', '/me')).name, 'mallow');
  });

  test('an appeal against a category’s deletion brings the category back with the topics', async () => {
    const [member, category] = [await site.member(), await site.category()];
    const topic = await member.startTopic(category);
    await site.admin.post(`/mod/categories/${category}/delete`);
    await appeal(member);
    await (await site.admin.get('/mod/appeals')).submit(/^Grant/);
    assert.equal((await site.guest().get(`/t/${topic.id}`)).status, 200);
  });

  test('an open appeal keeps a topic from the automatic purge, and a restore clears the record', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    const { id } = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    await appeal(member);
    await site.db('actions').where({ id }).update({ created_at: 1 });
    await keepHouse(site.forum);
    assert.match((await site.admin.get(`/mod/members/${member.id}`)).text, /1 removal/);
    await site.admin.act('/restorations', { ids: [topic.id] });
    assert.match((await site.admin.get(`/mod/members/${member.id}`)).text, /0 removals/);
    assert.deepEqual(await site.admin.all('/mod/appeals'), []);
  });

  test('undo neither overwrites a newer profile nor lets staff clear their own record', async () => {
    const moderator = await site.member(undefined, 'moderator');
    await moderator.post('/settings', { bio: 'rude' });
    const cleared = await site.admin.post(`/mod/members/${moderator.id}/clear`);
    await moderator.post('/settings', { bio: 'polite' });
    assert.match((await cleared.submit('Undo')).notice, /filled in their profile again/);
    const warning = await site.admin.act(`/members/${moderator.id}/warning`, { reason: 'Тон' });
    assert.equal((await moderator.call('POST', `/mod/actions/${warning.id}/undo`)).status, 403);
    assert.equal((await site.admin.api('GET', '/mod/actions?text=тон')).total, 1);
  });

  test('nobody decides their own appeal', async () => {
    const moderator = await site.member(undefined, 'moderator');
    const topic = await moderator.startTopic(site.general);
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    const { id } = await moderator.api('POST', `/me/notices/${deletion.id}/appeal`, { body: 'Why?' });
    assert.equal((await moderator.call('POST', `/mod/appeals/${id}/decision`, { grant: true })).status, 403);
    await site.admin.act(`/appeals/${id}/decision`, { grant: true });
  });

  test('an appeal is not granted while a later action stands in the way', async () => {
    const member = await site.member();
    const first = await site.admin.act(`/members/${member.id}/suspension`, { days: 1, reason: 'x' });
    const { id } = await member.api('POST', `/me/notices/${first.id}/appeal`, { body: 'Why?' });
    const second = await site.admin.act(`/members/${member.id}/suspension`, { days: 30, reason: 'x' });
    const { status, body } = await site.admin.call('POST', `/mod/appeals/${id}/decision`, { grant: true });
    assert.equal(status, 409);
    assert.match(body.detail, new RegExp(`^Action ${second.id} `));
  });

  test('a moderator reads no notes about themselves or an admin, and finds nobody by address', async () => {
    const [moderator, above, member] = [
      await site.member(undefined, 'moderator'),
      await site.member(undefined, 'admin'),
      await site.member(),
    ];
    const readable = [];
    for (const { id } of [moderator, above, member]) {
      assert.match((await site.admin.post(`/mod/members/${id}/notes`, { body: 'Keeps bees' })).text, /Keeps bees/);
      readable.push((await moderator.get(`/mod/members/${id}`)).text.includes('Keeps bees'));
    }
    assert.deepEqual(readable, [false, false, true]);
    const found = async (reader) => (await reader.get(`/mod/members?text=${member.email}`)).texts('td bdi');
    assert.deepEqual([await found(site.admin), await found(moderator)], [[member.name], []]);
  });

  test('staff create an account that can sign in', async () => {
    await (await site.admin.get('/mod/members/new')).submit('Create account', {
      name: 'tansy',
      email: 'tansy@example.org',
      password: 'first password',
    });
    assert.equal((await site.guest().signIn('tansy', 'first password')).notice, 'You are signed in.');
  });
});
