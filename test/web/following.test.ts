import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('unread posts and notifications', () => {
  const site = useForum();
  const kinds = async (member) => (await member.all('/me/inbox')).map((item) => item.kind).reverse();

  test('mark all as read empties Unread until someone writes again', async () => {
    const reader = await site.member();
    const topic = await site.admin.startTopic(site.general);
    assert.match((await (await reader.get('/unread')).submit('Mark all as read')).text, /read everything/);
    await site.admin.reply(topic);
    assert.deepEqual((await reader.get('/unread')).texts('.topics .new'), ['1 new']);
  });

  test('replies, mentions and follows each notify once, and the header counts them until read', async () => {
    const [author, named, follower, writer] = [
      await site.member(),
      await site.member('wild thyme'),
      await site.member(),
      await site.member(),
    ];
    const category = await site.category();
    await (await follower.get(`/c/${category}`)).submit('Follow');
    const topic = await author.startTopic(category);
    await (await follower.get(`/t/${topic.id}`)).submit('Follow');
    await writer.reply(topic, `@${author.name} and @"Wild Thyme", but not \`@${follower.name}\``);
    assert.deepEqual(await Promise.all([author, named, follower, writer].map(kinds)), [
      ['reply'],
      ['mention'],
      ['follow', 'follow'],
      [],
    ]);

    const count = async (member) => (await member.get('/')).texts('.top [href="/inbox"] .badge');
    assert.deepEqual(await count(named), ['1']);
    await named.get('/inbox');
    await author.get(`/t/${topic.id}`);
    assert.deepEqual([await count(named), await count(author)], [[], []]);
  });

  test('a muted topic and an ignored member send nothing', async () => {
    const [member, bore] = [await site.member(), await site.member()];
    const [muted, other] = [
      await member.startTopic(site.general, 'Muted', 'Hush.', { follow: false }),
      await member.startTopic(site.general, 'Other'),
    ];
    await (await member.get(`/t/${muted.id}`)).submit('Mute');
    await (await member.get(`/u/${bore.name}`)).submit('Ignore');
    await site.admin.reply(muted, `@${member.name}`);
    await bore.reply(other, 'drone');
    assert.deepEqual(await kinds(member), []);
    assert.deepEqual((await member.get('/unread')).texts('.topics .title'), []);
    assert.deepEqual((await member.get(`/t/${other.id}`)).texts('.ignored .prose'), ['drone']);
    assert.deepEqual((await site.admin.get(`/t/${other.id}`)).texts('.ignored'), []);
  });

  test('a like counts once, shows to everyone, and can be taken back', async () => {
    const member = await site.member();
    const topic = await site.admin.startTopic(site.general);
    const page = await member.get(`/t/${topic.id}`);
    await page.submit('Like');
    const liked = await page.submit('Like');
    assert.equal((await site.guest().get(`/t/${topic.id}`)).$('[aria-label="1 like"]').text(), '1');
    assert.deepEqual((await liked.submit('Like, 1')).texts('.like'), ['']);
    assert.equal((await site.admin.call('PUT', `/posts/${topic.firstPostId}/like`)).status, 403, 'not by its author');
  });
});
