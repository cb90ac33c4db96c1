import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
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

  test('erasing removes the person from every table, and leaves the thread whole', async () => {
    const [member, other] = [await site.member('lovage'), await site.member()];
    const topic = await member.startTopic(site.general, 'Stays', 'These words stay.');
    const answer = await other.reply(topic);
    await (await member.get('/settings')).submit('Save profile', { bio: 'Lives by the gasworks' });
    await member.post('/contact', { body: 'Ring me at the gasworks' });
    await site.admin.act(`/members/${member.id}/name`, { name: 'angelica', reason: 'lovage asked for it' });
    await site.admin.act(`/members/${other.id}/warning`, { reason: `Was rude to Angelica (${member.email})` });
    await site.admin.post(`/mod/members/${member.id}/notes`, { body: 'Seen at the gasworks' });

    await (await member.get('/settings/data')).submit('Erase my account', { currentPassword: PASSWORD });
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
    const alone = await member.startTopic(site.general, 'zebra alone', 'zebra two');
    const answer = await other.reply(answered);
    await member.api('PATCH', `/posts/${(await member.reply(answered, 'zebra three')).id}`, { body: 'zebra four' });

    const page = await (await site.admin.get(`/mod/members/${member.id}`)).click('Erase…');
    assert.equal((await page.submit('Erase the account', { withPosts: true })).status, 422);
    await page.submit('Erase the account', { withPosts: true, confirmation: 'erase' });
    await eventually(async () => !(await everything()).includes('zebra'), 'the posts to go');
    assert.deepEqual((await site.guest().get(`/t/${answered.id}`)).postIds, [answered.firstPostId, answer.id]);
    assert.equal((await site.guest().get(`/t/${alone.id}`)).status, 404);
  });

  test('the last admin cannot erase themselves', async () => {
    const before = await site.snapshot();
    assert.match((await site.admin.post('/settings/data', { currentPassword: PASSWORD })).notice, /without an admin/);
    assert.deepEqual(await site.snapshot(), before);
  });
});
