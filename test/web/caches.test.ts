import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { picture } from '../security/pictures.ts';
import { useForum } from '../support/forum.ts';

describe('a cached page of a topic', () => {
  const site = useForum();
  const read = (reader, topic) => reader.get(`/t/${topic.id}`);

  /** A member's first view marks posts as new, and a cache keeps a value only when it is offered again. */
  async function warm(topic, ...readers) {
    for (const reader of readers) for (let use = 0; use < 3; use++) await read(reader, topic);
  }

  test('gives way to an edit and to a like', async () => {
    const [author, admirer] = [await site.member(), await site.member()];
    const readers = [site.guest(), await site.member()];
    const topic = await author.startTopic(site.general, 'Sowing', 'In March');
    await warm(topic, ...readers);
    await author.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'In April' });
    for (const reader of readers) assert.deepEqual((await read(reader, topic)).texts('.post .prose'), ['In April']);
    await warm(topic, ...readers);
    await admirer.api('PUT', `/posts/${topic.firstPostId}/like`);
    for (const reader of readers)
      assert.deepEqual((await read(reader, topic)).texts('.post :is(.like, [role=img])'), ['1']);
  });

  test('gives way to a new name and to a new avatar', async () => {
    const [author, readers] = [await site.member('borage'), [site.guest(), await site.member()]];
    const topic = await author.startTopic(site.general);
    await warm(topic, ...readers);
    await site.admin.api('POST', `/mod/members/${author.id}/name`, { name: 'starflower' });
    for (const reader of readers) assert.deepEqual((await read(reader, topic)).texts('.post bdi'), ['starflower']);
    await warm(topic, ...readers);
    await (await author.get('/settings')).submit('Save profile', { avatar: await picture() });
    for (const reader of readers) assert.equal((await read(reader, topic)).$('.post img.avatar').length, 1);
  });

  test('is withdrawn from guests as soon as its category is for members only', async () => {
    const [category, guest] = [await site.category(), site.guest()];
    const topic = await site.admin.startTopic(category);
    await warm(topic, guest);
    // The redirect is not followed, so the guest's request is the first to meet the new version of the site.
    const body = new URLSearchParams({ _csrf: await site.admin.token(), name: 'Potting shed', readBy: 'members' });
    assert.equal((await site.admin.request(`/mod/categories/${category}`, { method: 'POST', body })).status, 303);
    assert.equal((await read(guest, topic)).status, 404);
    assert.equal((await read(await site.member(), topic)).status, 200);
  });

  test('shows a waiting post to nobody new, whoever filled the cache', async () => {
    const [newcomer, topic] = [await site.member(undefined, 'newcomer'), await site.admin.startTopic(site.general)];
    // Made beforehand, since a new account gives the site a new version and so empties the caches.
    const readers = [await site.member(), site.guest()];
    const waiting = await newcomer.reply(topic, 'https://example.org');
    await warm(topic, newcomer, site.admin);
    for (const reader of readers) assert.deepEqual((await read(reader, topic)).postIds, [topic.firstPostId]);
    assert.deepEqual((await read(newcomer, topic)).postIds, [topic.firstPostId, waiting.id]);
  });

  test('leaves each member their own buttons and time zone', async () => {
    const [author, reader, abroad] = [await site.member(), await site.member(), await site.member()];
    await abroad.post('/settings', { timeZone: 'Asia/Tokyo' });
    const topic = await author.startTopic(site.general);
    await warm(topic, author, reader, abroad);
    const seenBy = async (member) => {
      const { $ } = await read(member, topic);
      return [$('.post a[href$="/edit"]').length, $('.post time').attr('title').split(' ').at(-1)];
    };
    assert.deepEqual(await seenBy(author), [1, 'UTC']);
    assert.deepEqual(await seenBy(reader), [0, 'UTC']);
    assert.deepEqual(await seenBy(abroad), [0, 'Asia/Tokyo']);
  });

  test('is not shared between guests and someone who is signed in or has a message waiting', async () => {
    const [topic, member] = [await site.admin.startTopic(site.general), await site.member('comfrey')];
    await warm(topic, site.guest(), member);
    assert.match((await read(member, topic)).html, /comfrey/);
    assert.doesNotMatch((await read(site.guest(), topic)).html, /comfrey/);
    await member.request('/logout', { method: 'POST', body: new URLSearchParams({ _csrf: await member.token() }) });
    assert.equal((await read(member, topic)).notice, 'You are signed out.');
    assert.equal((await read(site.guest(), topic)).notice, '');
  });
});
