import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('the review queue', () => {
  const site = useForum();
  const queued = async () => (await site.admin.all('/mod/queue')).map((item) => item.id);
  const verdict = (verdict, ...ids) => site.admin.act('/verdicts', { verdict, ids });
  const shown = async (reader, topic) => (await reader.get(`/t/${topic.id}`)).text;

  before(async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'hold' });
    await site.admin.api('POST', '/mod/words', { pattern: 'idiot', action: 'flag' });
  });

  test('a held post shows only to its author until approved, and undo holds it again', async () => {
    const [author, reader] = [await site.member(), await site.member()];
    const topic = await reader.startTopic(site.general);
    const post = await author.reply(topic, 'a casino story');
    assert.match(await shown(author, topic), /Waiting for approval.*casino story/);
    assert.doesNotMatch(await shown(reader, topic), /casino|1 reply/);
    assert.equal((await reader.api('GET', '/me/inbox')).total, 0);

    const approved = await (await site.admin.get('/mod/queue')).submit('Approve');
    assert.match(await shown(reader, topic), /1 reply.*casino story/);
    assert.equal((await reader.api('GET', '/me/inbox')).total, 1);
    await approved.submit('Undo');
    assert.deepEqual([await queued(), (await reader.api('GET', '/me/inbox')).total], [[post.id], 0]);
    await verdict('delete', post.id);
    assert.match(
      (await (await author.get('/inbox')).click('Details and appeal')).text,
      /casino story.*An automatic rule/,
    );
  });

  test('a held post takes no replies, and is not counted on a later page', async () => {
    const [author, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const held = await author.reply(topic, 'casino');
    assert.equal(
      (await author.call('POST', `/topics/${topic.id}/posts`, { body: 'x', parentId: held.id })).status,
      409,
    );
    for (let n = 0; n < 20; n++) await site.admin.reply(topic);
    const secondPage = async (reader) => (await reader.api('GET', `/topics/${topic.id}/posts?page=2`)).total;
    assert.deepEqual([await secondPage(site.guest()), await secondPage(author)], [21, 22]);
    await verdict('delete', held.id);
  });

  test('a held edit leaves the earlier text until approved', async () => {
    const author = await site.member();
    const topic = await author.startTopic(site.general, 'Before', 'plain words');
    assert.equal(
      (await author.api('PATCH', `/posts/${topic.firstPostId}`, { title: 'After', body: 'casino words' })).editWaiting,
      true,
    );
    assert.match(await shown(site.guest(), topic), /Before.*plain words/);
    assert.equal((await author.get(`/p/${topic.firstPostId}/edit`)).value('body'), 'casino words');
    assert.deepEqual((await site.admin.get('/mod/queue')).texts('ins'), ['After', 'casino']);
    const approval = await verdict('approve', topic.firstPostId);
    assert.match(await shown(site.guest(), topic), /After.*casino words/);
    await site.admin.undo(approval);
    await verdict('dismiss', topic.firstPostId);
    assert.match(await shown(site.guest(), topic), /Before.*plain words/);
  });

  test('the approval of an edit is not undone over a newer one', async () => {
    const author = await site.member();
    const { firstPostId: id } = await author.startTopic(site.general);
    await author.api('PATCH', `/posts/${id}`, { body: 'casino' });
    const approval = await verdict('approve', id);
    await author.api('PATCH', `/posts/${id}`, { body: 'newer words' });
    const { status, body } = await site.admin.call('POST', `/mod/actions/${approval.id}/undo`);
    assert.equal(status, 409);
    assert.match(body.detail, /author has edited the post since/);
  });

  test('text changed after the moderator read it is not approved', async () => {
    const author = await site.member();
    const topic = await author.startTopic(site.general, 'Held', 'casino');
    const queue = await site.admin.get('/mod/queue');
    await author.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'something worse' });
    const refused = await queue.submit('Approve');
    assert.deepEqual([refused.status, (await site.guest().get(`/t/${topic.id}`)).status], [409, 404]);
    await refused.submit('Approve');
    assert.match(await shown(site.guest(), topic), /something worse/);
  });

  test('reports group by post; reporters hear the outcome and stay unknown', async () => {
    const [author, ...reporters] = [await site.member(), await site.member('teasel'), await site.member('vetch')];
    const topic = await author.startTopic(site.general, 'Rude', 'you idiot');
    assert.match(await shown(site.guest(), topic), /you idiot/);
    for (const each of reporters)
      await (await (await each.get(`/t/${topic.id}`)).click('Report…')).submit('Send report', { reason: 'unkind' });
    assert.equal(
      (await reporters[0].call('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'again' })).status,
      409,
    );
    const [item, ...others] = await site.admin.all('/mod/queue');
    assert.deepEqual([item.reasons.map((reason) => reason.kind), others], [['flag', 'report', 'report'], []]);
    assert.match((await site.admin.get('/mod')).text, /1 Posts to review The oldest came just now.*2 Reports/);

    await (await site.admin.get('/mod/queue')).submit('Delete', { reason: 'Name-calling' });
    for (const each of reporters)
      assert.match((await each.get('/inbox')).text, /read your report and removed the post/);
    const notice = await (await author.get('/inbox')).click('Details and appeal');
    assert.match(notice.text, /Name-calling/);
    assert.doesNotMatch(notice.html, /teasel|vetch|unkind/);
  });

  test('a moderator who is reported does not learn by whom', async () => {
    const [moderator, reporter] = [await site.member(undefined, 'moderator'), await site.member()];
    const { firstPostId: id } = await moderator.startTopic(site.general);
    await reporter.api('POST', `/posts/${id}/reports`, { reason: 'Overbearing' });
    const named = async (reader) =>
      (await reader.all('/mod/queue')).find((item) => item.id === id).reasons[0].reporter?.name;
    assert.deepEqual([await named(site.admin), await named(moderator)], [reporter.name, undefined]);
    await verdict('dismiss', id);
  });

  test('a staff edit leaves the author’s waiting edit queued, and reporters hear when the author deletes', async () => {
    const [author, reporter] = [await site.member(), await site.member()];
    const { firstPostId: id } = await author.startTopic(site.general);
    await author.api('PATCH', `/posts/${id}`, { body: 'casino' });
    await site.admin.api('PATCH', `/posts/${id}`, { body: 'tidied' });
    assert.deepEqual(await queued(), [id]);
    await reporter.api('POST', `/posts/${id}/reports`, { reason: 'x' });
    await author.api('DELETE', `/posts/${id}`);
    assert.match((await reporter.get('/inbox')).text, /author deleted the post that you reported/);
    assert.deepEqual(await queued(), [id]);
    await site.admin.act('/verdicts', { verdict: 'delete', ids: [id] });
  });

  test('two moderators cannot settle one item twice', async () => {
    const [author, moderator] = [await site.member(), await site.member(undefined, 'moderator')];
    const { firstPostId } = await author.startTopic(site.general, 'casino');
    const answers = await Promise.all(
      [
        [site.admin, 'approve'],
        [moderator, 'delete'],
      ].map(([who, verdict]) => who.call('POST', '/mod/verdicts', { verdict, ids: [firstPostId] })),
    );
    assert.deepEqual(answers.map((answer) => answer.status).sort(), [202, 409]);
  });

  test('a new member’s posts are held by the setting, until three are published', async () => {
    const [newcomer, topic] = [await site.member(undefined, 'newcomer'), await site.admin.startTopic(site.general)];
    const stateOf = async (body) => (await newcomer.reply(topic, body)).state;
    assert.deepEqual([await stateOf('see https://example.org'), await stateOf('no link')], ['waiting', 'published']);
    await site.settings({ holdNewMembers: 'always' });
    assert.equal(await stateOf('no link'), 'waiting');
    const queue = await site.admin.get('/mod/queue');
    assert.equal((await queue.submit('Approve ticked', { ids: await queued() })).notice, 'Approved 2 posts.');
    assert.equal(await stateOf('see https://example.org'), 'published');
    await site.settings({ holdNewMembers: 'never' });
    assert.equal(
      (await (await site.member(undefined, 'newcomer')).reply(topic, 'https://example.org')).state,
      'published',
    );
  });

  test('a message from the contact form reaches the queue', async () => {
    await (await (await site.guest().get('/')).click('Contact')).submit('Send message', {
      email: 'passer@example.org',
      body: 'Is there a waiting list?',
    });
    const queue = await site.admin.get('/mod/queue');
    assert.match(queue.text, /waiting list\? passer@example.org/);
    assert.match((await queue.submit('Mark as dealt with', { ids: queue.value('ids') })).text, /Nothing is waiting/);
  });
});
