import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { PASSWORD, useForum } from '../support/forum.ts';

const TEXT = 'An hour’s work, with <b>tags</b> & a </textarea>\n\nand a second paragraph 😀';

describe('posting', () => {
  const site = useForum();

  test('a member previews and starts a topic, and guests find it with its counts', async () => {
    const member = await site.member();
    const form = await (await member.get('/')).click('New topic');
    const preview = await form.submit('Preview', { title: 'Peas & <beans>', body: '**Sow** early\nor <i>late</i>' });
    assert.equal(
      preview.$('.preview').html().trim(),
      '<p><strong>Sow</strong> early<br>\nor &lt;i&gt;late&lt;/i&gt;</p>',
    );
    assert.equal((await member.api('GET', '/topics')).total, 0);

    const topic = await preview.submit('Start topic');
    assert.equal(topic.notice, 'Your topic is posted.');
    assert.match(topic.path, /^\/t\/\d+\/peas-beans$/);
    await topic.submit('Post reply', { body: 'Early.' });
    const home = await site.guest().get('/');
    assert.deepEqual(home.texts('.topics .title'), ['Peas & <beans>']);
    const directory = await home.click('Categories');
    assert.deepEqual(directory.texts('.latest'), ['Peas & <beans>']);
    assert.match(directory.text, /1 topic · 2 posts/);
  });

  test('the limits count characters, and a refusal keeps the text', async () => {
    const member = await site.member();
    const longest = await member.startTopic(site.general, '😀'.repeat(255), '😀'.repeat(50_000));
    assert.equal([...longest.title].length, 255);
    const form = await member.get('/new');
    for (const [field, value] of [
      ['title', 'x'.repeat(256)],
      ['title', ' \u200b '],
      ['body', 'x'.repeat(50_001)],
    ]) {
      const page = await form.submit('Start topic', { title: 'Fine', body: TEXT, [field]: value });
      assert.equal(page.status, 422);
      assert.equal(page.$(`#${field}-error`).length, 1);
      assert.equal(page.value('body').replaceAll('\r', ''), field === 'body' ? value : TEXT);
    }
  });

  test('a double click posts once, but the same words can be posted again on purpose', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    const page = await member.get(`/t/${topic.id}`);
    const clicks = await Promise.all([1, 2, 3].map(() => page.submit('Post reply', { body: 'Hear, hear' })));
    assert.equal(new Set(clicks.map((click) => click.path)).size, 1);
    assert.equal(clicks[0].postIds.length, 2);
    assert.equal((await clicks[0].submit('Post reply', { body: 'Hear, hear' })).postIds.length, 3);
  });

  test('other words from the same form, or the same words from another member, are no double click', async () => {
    const topic = await site.admin.startTopic(site.general);
    const [mine, theirs] = [
      await (await site.member()).get(`/t/${topic.id}`),
      await (await site.member()).get(`/t/${topic.id}`),
    ];
    assert.equal(mine.value('_once'), theirs.value('_once'));
    await mine.submit('Post reply', { body: 'Thanks' });
    await mine.submit('Post reply', { body: 'And another thing' });
    const page = await theirs.submit('Post reply', { body: 'Thanks' });
    assert.deepEqual(page.texts('.post .prose').slice(1), ['Thanks', 'And another thing', 'Thanks']);
  });

  test('the text survives a topic that was locked or deleted meanwhile', async () => {
    const member = await site.member();
    for (const [verb, status, cause] of [
      ['lock', 403, /locked/],
      ['delete', 404, /does not exist/],
    ]) {
      const topic = await member.startTopic(site.general);
      const page = await member.get(`/t/${topic.id}`);
      await site.admin.act('/topic-changes', { verb, filter: { ids: [topic.id] } });
      const refused = await page.submit('Post reply', { body: TEXT });
      assert.equal(refused.status, status);
      assert.match(refused.notice, cause);
      assert.equal(refused.$('textarea').text().replaceAll('\r', '').trim(), TEXT);
    }
  });

  test('the text survives an expired sign-in and a mistyped password, and is then posted', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    const page = await member.get(`/t/${topic.id}`);
    await site.db('sessions').where({ member_id: member.id }).update({ expires_at: 1 });
    const login = await page.submit('Post reply', { body: TEXT });
    assert.match(login.notice, /sign-in has expired/);
    const again = await login.submit('Sign in', { login: member.name, password: 'mistyped' });
    const posted = await (await again.submit('Sign in', { password: PASSWORD })).submit('Send it now');
    assert.equal(posted.notice, 'Your reply is posted.');
    assert.equal((await site.db('posts').where({ id: posted.postIds[1] }).first()).body, TEXT);
  });

  test('an edit keeps its revisions, shows a mark, and can be reverted', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general, 'Old title', 'Sow in March');
    const edited = await (await (await member.get(`/t/${topic.id}`)).click('Edit')).submit('Save changes', {
      title: 'New title',
      body: 'Sow in April',
    });
    assert.match(edited.text, /New title.*· edited.*Sow in April/);
    const history = await edited.click('History');
    assert.deepEqual(
      [history.texts('del'), history.texts('ins')],
      [
        ['Old', 'March'],
        ['New', 'April'],
      ],
    );
    assert.equal((await site.guest().get(history.path)).status, 404);
    assert.match((await history.submit('Revert to this')).text, /Old title.*Sow in March/);
  });

  test('the second of two edits is told, keeps its text, and can then be saved', async () => {
    const member = await site.member();
    const { firstPostId } = await member.startTopic(site.general);
    const form = await member.get(`/p/${firstPostId}/edit`);
    await site.admin.api('PATCH', `/posts/${firstPostId}`, { body: 'The first edit' });
    const told = await form.submit('Save changes', { body: 'The second edit' });
    assert.deepEqual(
      [told.status, told.texts('.diff'), told.value('body')],
      [409, ['The first edit'], 'The second edit'],
    );
    assert.match((await told.submit('Save changes')).text, /The second edit/);
  });

  test('a lock stops an author from editing, but not a moderator', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } });
    const edit = async (who) => (await who.call('PATCH', `/posts/${topic.firstPostId}`, { body: 'Rewritten' })).status;
    assert.deepEqual([await edit(member), await edit(site.admin)], [403, 200]);
  });

  test('a deleted post leaves a placeholder only while it has replies, and its author can undo', async () => {
    const [member, other] = [await site.member(), await site.member()];
    const topic = await other.startTopic(site.general);
    const parent = await member.reply(topic, 'regretted');
    const child = await other.reply(topic, 'an answer', parent.id);
    const deleted = await (await member.get(`/p/${parent.id}/delete`)).submit('Delete post');
    assert.deepEqual(deleted.texts(`#p${parent.id}`), ['Deleted by its author']);
    await other.api('DELETE', `/posts/${child.id}`);
    assert.deepEqual((await site.guest().get(`/t/${topic.id}`)).postIds, [topic.firstPostId]);
    assert.match((await deleted.submit('Undo')).text, /regretted/);
  });

  test('deleting the only post takes the topic, and a topic outlives its opening post', async () => {
    const member = await site.member();
    const [alone, answered] = [await member.startTopic(site.general), await member.startTopic(site.general)];
    await site.admin.reply(answered);
    const page = await (await member.get(`/p/${alone.firstPostId}/delete`)).submit('Delete post');
    assert.equal((await site.guest().get(`/t/${alone.id}`)).status, 404);
    await page.submit('Undo');
    assert.equal((await site.guest().get(`/t/${alone.id}`)).status, 200);

    await member.api('DELETE', `/posts/${answered.firstPostId}`);
    assert.equal((await member.reply(answered)).parentId, answered.firstPostId);
    assert.equal((await member.get(`/p/${answered.firstPostId}/edit`)).status, 404);
    const form = await (await site.admin.get(`/t/${answered.id}`)).click('Edit title and tags');
    assert.match(
      (await form.submit('Save changes', { title: 'Retitled' })).text,
      /Retitled 2 replies.*Deleted by its author/,
    );
  });

  test('a parent from another topic is refused', async () => {
    const [one, two] = [await site.admin.startTopic(site.general), await site.admin.startTopic(site.general)];
    const before = await site.snapshot();
    assert.equal(
      (await site.admin.call('POST', `/topics/${one.id}/posts`, { body: 'x', parentId: two.firstPostId })).status,
      422,
    );
    assert.deepEqual(await site.snapshot(), before);
  });
});
