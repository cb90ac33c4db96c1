import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { DAY, HOUR, MINUTE } from '../../src/forum/time.ts';
import { useForum } from '../support/forum.ts';

describe('calming a topic', () => {
  const site = useForum();
  const statusOf = async (person, topic, parentId = undefined) =>
    (await person.call('POST', `/topics/${topic.id}/posts`, { body: 'Hm', parentId })).status;

  test('slow mode makes each member wait, even if they delete or send several at once', async () => {
    const [one, two, topic] = [await site.member(), await site.member(), await site.admin.startTopic(site.general)];
    await (await (await site.admin.get(`/t/${topic.id}`)).click('Slow mode…')).submit('Set slow mode', { minutes: 15 });
    assert.deepEqual(
      (await Promise.all([one, one, one].map((person) => statusOf(person, topic)))).sort(),
      [201, 429, 429],
    );
    await one.api('DELETE', `/posts/${(await site.db('posts').where({ author_id: one.id }).first()).id}`);
    const refused = await (await one.get(`/t/${topic.id}`)).submit('Post reply', { body: 'Kept for later' });
    assert.equal(refused.value('body'), 'Kept for later');
    assert.match(refused.notice, /reply once in 15 minutes\. Try again in 15 minutes/);
    for (const person of [two, site.admin, site.admin]) assert.equal(await statusOf(person, topic), 201);

    await site.age('posts', { author_id: one.id }, 15 * MINUTE);
    assert.equal(await statusOf(one, topic), 201);
    await site.admin.act(`/topics/${topic.id}/slow-mode`, { minutes: 0 });
    assert.equal(await statusOf(one, topic), 201);
  });

  test('a lock can end by itself, and a later one need not', async () => {
    const [member, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    await (await (await site.admin.get(`/t/${topic.id}`)).click('Lock')).submit('Lock 1 topic', { hours: 6 });
    assert.match((await member.get(`/t/${topic.id}`)).text, /This topic is locked until/);
    assert.equal(await statusOf(member, topic), 403);
    await site.age('topics', { id: topic.id }, 6 * HOUR, 'locked_until');
    assert.deepEqual(
      [await statusOf(member, topic), (await member.api('GET', `/topics/${topic.id}`)).locked],
      [201, false],
    );
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } });
    assert.equal(await statusOf(member, topic), 403);
  });

  test('a lock on a branch stops replies and edits there only, and goes where the branch goes', async () => {
    const [member, topic, other] = [
      await site.member(),
      await site.admin.startTopic(site.general),
      await site.admin.startTopic(site.general),
    ];
    const [root, aside] = [await member.reply(topic), await member.reply(topic)];
    const leaf = await member.reply(topic, 'Deeper', root.id);
    await (await (await site.admin.get(`/t/${topic.id}`)).click('Lock branch…', `#p${root.id}`)).submit(
      'Lock the branch',
    );
    const byStaff = await site.admin.reply(topic, 'Enough', leaf.id);
    const statuses = async (place) =>
      Promise.all([root, leaf, byStaff, aside].map(({ id }) => statusOf(member, place, id)));
    assert.deepEqual(await statuses(topic), [403, 403, 403, 201]);
    assert.equal((await member.call('PATCH', `/posts/${leaf.id}`, { body: 'Last word' })).status, 403);
    const page = await member.get(`/t/${topic.id}`);
    assert.deepEqual([page.texts(`#p${leaf.id} a.reply`), page.texts(`#p${root.id} .badge`)], [[], ['Branch locked']]);

    const merge = await site.admin.act(`/topics/${topic.id}/merge`, { into: other.id });
    assert.deepEqual(await statuses(other), [403, 403, 403, 201]);
    await site.admin.undo(merge);
    const split = await site.admin.act(`/posts/${root.id}/split`, { title: 'The quarrel' });
    assert.equal(await statusOf(member, { id: split.topicId }), 403);
    await site.admin.undo(split);
    const fromWithin = await site.admin.act(`/posts/${leaf.id}/split`, { title: 'Its end' });
    assert.equal(await statusOf(member, { id: fromWithin.topicId }), 403);
    await site.admin.undo(fromWithin);
    await (await (await site.admin.get(`/t/${topic.id}`)).click('Unlock branch…')).submit('Unlock the branch');
    assert.deepEqual(await statuses(topic), [201, 201, 201, 201]);
  });
});

describe('a post that several members report', () => {
  const site = useForum();
  const isShown = async (id) => (await site.guest().call('GET', `/posts/${id}`)).status === 200;
  const three = (role = undefined) => Promise.all([1, 2, 3].map(() => site.member(undefined, role)));
  const report = async (people, id) => {
    for (const person of people) await person.api('POST', `/posts/${id}/reports`, { reason: 'Rude' });
  };

  test('is hidden until staff decide, its author is told, and it is not hidden again for the same text', async () => {
    const [author, [last, ...reporters]] = [await site.member(), await three()];
    const { id } = await author.reply(await site.admin.startTopic(site.general));
    await report(reporters, id);
    assert.equal(await isShown(id), true);
    const thanked = await (await last.get(`/p/${id}/report`)).submit('Send report', { reason: 'Rude' });
    assert.deepEqual([thanked.status, await isShown(id)], [200, false]);
    const notice = await (await author.get('/inbox')).click(/^Your post is hidden/);
    assert.match(notice.text, /hides a post automatically/);

    await site.admin.act('/verdicts', { verdict: 'dismiss', ids: [id] });
    await report(await three(), id);
    assert.equal(await isShown(id), true);
    await site.admin.act('/verdicts', { verdict: 'dismiss', ids: [id] });
    await author.api('PATCH', `/posts/${id}`, { body: 'Worse' });
    await report(await three(), id);
    assert.equal(await isShown(id), false);
  });

  test('keeps its replies in view, and moderators can read it in its place', async () => {
    const topic = await site.admin.startTopic(site.general);
    const { id } = await (await site.member()).reply(topic, 'Fighting words');
    await site.admin.reply(topic, 'An answer', id);
    await report(await three(), id);
    assert.match((await site.guest().get(`/t/${topic.id}`)).text, /^(?!.*Fighting).*Waiting for approval.*An answer/);
    assert.match((await site.admin.get(`/t/${topic.id}`)).text, /Fighting words.*several established members/);
  });

  test('is not hidden by newcomers, however much they post, nor if staff wrote it', async () => {
    const topic = await site.admin.startTopic(site.general);
    const [{ id }, puppets] = [await (await site.member()).reply(topic), await three('newcomer')];
    for (const puppet of puppets) for (let n = 0; n < 3; n++) await puppet.reply(topic);
    await report(puppets, id);
    await report(await three(), topic.firstPostId);
    assert.deepEqual([await isShown(id), await isShown(topic.firstPostId)], [true, true]);

    const later = await (await site.member()).reply(topic);
    for (const puppet of puppets) await site.age('posts', { author_id: puppet.id }, DAY + HOUR);
    await report(puppets, later.id);
    assert.equal(await isShown(later.id), false);
  });
});
