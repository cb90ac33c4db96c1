import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { picture, upload } from '../security/pictures.ts';
import { eventually } from '../support/client.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('a member’s own data', () => {
  const site = useForum();
  const everything = async () => JSON.stringify(await site.snapshot());

  test('the download holds what is theirs and no secret', async () => {
    const [member, other] = [await site.member(), await site.member()];
    const topic = await member.startTopic(site.general, 'Mine', 'first words');
    await member.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'second words' });
    const theirs = await other.reply(topic, 'somebody else’s words');
    await member.api('PUT', `/posts/${theirs.id}/like`);
    for (let n = 0; n < 205; n++) await member.reply(topic, `reply ${n}`);

    const { html } = await (await member.get('/settings/data')).click('Download my data');
    const data = JSON.parse(html);
    assert.equal(data.account.email, member.email);
    assert.equal(new Set(data.posts.map((post) => post.id)).size, 206);
    assert.deepEqual(
      data.revisions.map((revision) => revision.body),
      ['first words', 'second words'],
    );
    assert.deepEqual(data.likes, [{ post_id: theirs.id }]);
    assert.doesNotMatch(html, /argon2|somebody else/);
  });

  test('the download leaves out the posts of others that the member edited', async () => {
    const [moderator, author] = [await site.member(undefined, 'moderator'), await site.member()];
    const { firstPostId } = await author.startTopic(site.general);
    await moderator.api('PATCH', `/posts/${firstPostId}`, { body: 'their words, tidied' });
    assert.deepEqual(JSON.parse((await moderator.get('/settings/data.json')).html).revisions, []);
  });

  test('erasing removes the person from every table, and leaves the thread whole', async () => {
    const [member, other] = [await site.member('lovage'), await site.member()];
    const topic = await member.startTopic(site.general, 'Stays', 'These words stay.');
    const answer = await other.reply(topic);
    await (await member.get('/settings')).submit('Save profile', { bio: 'Lives by the gasworks' });
    await member.post('/contact', { body: 'Ring me at the gasworks' });
    await site.admin.act(`/members/${member.id}/name`, { name: 'angelica', reason: 'lovage asked for it' });
    await site.admin.act(`/members/${other.id}/warning`, { reason: `Was rude to Angelica (${member.email})` });
    await site.admin.post(`/mod/members/${member.id}/notes`, { body: 'Seen at the gasworks' });

    await site.admin.post(`/mod/members/${other.id}/notes`, { body: 'A friend of Angelica' });
    await site.guest().post('/contact', { email: member.email, body: 'Locked out at the gasworks' });
    await member.api('POST', `/posts/${answer.id}/reports`, { reason: 'Followed me to the gasworks' });
    const warning = await site.admin.act(`/members/${member.id}/warning`, { reason: 'Shouted at the gasworks' });
    await member.api('POST', `/me/notices/${warning.id}/appeal`, { body: 'I was not at the gasworks' });
    await (await member.get('/settings')).submit('Save profile', { avatar: await picture() });
    await member.post(`/t/${topic.id}/following`, { level: 'following' });
    await member.post(`/c/${site.general}/following`, { on: true });
    await member.post(`/members/${other.id}/ignoring`, { on: true });
    await site.guest().signIn(member.email, PASSWORD);
    const tables =
      'sessions tokens uploads appeals notes notifications ignores topic_follows category_follows topic_reads'.split(
        ' ',
      );
    const holding = async () => {
      const rows = await Promise.all(tables.map((table) => site.db(table).where({ member_id: member.id }).first()));
      return tables.filter((_, n) => rows[n]);
    };
    assert.deepEqual(await holding(), tables);

    await (await member.get('/settings/data')).submit('Erase my account', { currentPassword: PASSWORD });
    assert.deepEqual(await holding(), []);
    assert.equal((await site.db('members').where({ id: member.id }).first()).password_hash, null);
    assert.doesNotMatch(await everything(), new RegExp(`lovage|angelica|gasworks|${member.email}`, 'i'));
    const page = await site.guest().get(`/t/${topic.id}`);
    assert.deepEqual(page.postIds, [topic.firstPostId, answer.id]);
    assert.match(page.text, /Former member.*These words stay/);
    assert.equal((await member.call('GET', '/me')).status, 401);
    await site.member('angelica');
  });

  test('an admin erases an account with its posts, after confirming, and others’ replies stand', async () => {
    const [member, other] = [await site.member(), await site.member()];
    const answered = await member.startTopic(site.general, 'zebra title', 'zebra one');
    const alone = await member.startTopic(site.general, 'zebra alone', `zebra two ![](${await upload(member)})`);
    await member.api('PATCH', `/posts/${answered.firstPostId}`, { body: 'zebra again' });
    const answer = await other.reply(answered);
    await member.api('PATCH', `/posts/${(await member.reply(answered, 'zebra three')).id}`, { body: 'zebra four' });

    const page = await (await site.admin.get(`/mod/members/${member.id}`)).click('Erase…');
    assert.equal((await page.submit('Erase the account', { withPosts: true })).status, 422);
    await page.submit('Erase the account', { withPosts: true, confirmation: 'erase' });
    await eventually(async () => !(await everything()).includes('zebra'), 'the posts to go');
    assert.deepEqual((await site.guest().get(`/t/${answered.id}`)).postIds, [answered.firstPostId, answer.id]);
    assert.equal((await site.guest().get(`/t/${alone.id}`)).status, 404);
    assert.deepEqual(await site.db('uploads').where({ member_id: member.id }), []);
  });

  test('the last admin cannot erase themselves', async () => {
    const before = await site.snapshot();
    assert.match((await site.admin.post('/settings/data', { currentPassword: PASSWORD })).notice, /without an admin/);
    assert.deepEqual(await site.snapshot(), before);
  });
});
