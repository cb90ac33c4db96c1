import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

describe('answers, bookmarks and the list of members', () => {
  const site = useForum();
  let asker;
  let helper;
  let questions: number;
  before(async () => {
    [asker, helper] = [await site.member('sorrel'), await site.member('tansy')];
    questions = await site.category('Questions', { takesAnswers: true });
  });

  describe('an accepted answer', () => {
    const answered = async () => {
      const topic = await asker.startTopic(questions);
      return { topic, first: await helper.reply(topic, 'Lime it.'), second: await helper.reply(topic, 'Drain it.') };
    };
    const shown = async ({ id }) => [
      (await site.guest().get(`/t/${id}`)).texts('.answer .prose'),
      (await asker.api('GET', `/topics/${id}`)).answerId,
    ];

    test('shows beneath the question and in lists, and its author hears of it once', async () => {
      const { topic, first, second } = await answered();
      const page = await (await asker.get(`/t/${topic.id}`)).submit('Accept as answer', {}, `#p${second.id}`);
      assert.deepEqual(await shown(topic), [['Drain it.'], second.id]);
      assert.deepEqual(page.postIds, [topic.firstPostId, first.id, second.id]);
      assert.equal((await helper.get(`/c/${questions}`)).$('[title="Has an accepted answer"]').length, 1);
      await page.submit('Not the answer');
      assert.deepEqual(await shown(topic), [[], null]);
      await asker.api('PUT', `/posts/${second.id}/answer`);
      assert.deepEqual(
        (await helper.all('/me/inbox')).map(({ kind }) => kind),
        ['answer'],
      );
    });

    test('is chosen only by the asker or staff, among replies, where the category asks for it', async () => {
      const { topic, first } = await answered();
      const elsewhere = await helper.reply(await asker.startTopic(site.general));
      const accept = async (who, id) => (await who.call('PUT', `/posts/${id}/answer`)).status;
      assert.deepEqual(
        [await accept(helper, first.id), await accept(asker, topic.firstPostId), await accept(asker, elsewhere.id)],
        [403, 409, 409],
      );
    });

    test('is gone while its post is deleted or split off, and back on undo', async () => {
      const { topic, first } = await answered();
      await asker.api('PUT', `/posts/${first.id}/answer`);
      for (const [path, body] of [
        ['/post-deletions', { filter: { ids: [first.id] } }],
        [`/posts/${first.id}/split`, { title: 'Lime' }],
      ]) {
        const action = await site.admin.act(path, body);
        assert.deepEqual(await shown(topic), [[], null]);
        await site.admin.undo(action);
        assert.deepEqual(await shown(topic), [['Lime it.'], first.id]);
      }
    });

    test('of a moderator’s choosing can be undone, unless the asker has chosen since', async () => {
      const { topic, first, second } = await answered();
      const choose = async () => {
        await site.admin.api('PUT', `/posts/${first.id}/answer`);
        return (await site.admin.api('GET', '/mod/actions')).items[0];
      };
      await site.admin.undo(await choose());
      assert.deepEqual(await shown(topic), [[], null]);
      const action = await choose();
      await asker.api('PUT', `/posts/${second.id}/answer`);
      assert.match((await site.admin.call('POST', `/mod/actions/${action.id}/undo`)).body.detail, /chosen otherwise/);
    });
  });

  test('a bookmark is its member’s alone, and is listed while they can read its post', async () => {
    const topic = await helper.startTopic(site.general, 'Compost', 'Turn it weekly.');
    const listed = async (who) => (await who.all('/me/bookmarks')).map(({ id }) => id);
    await (await asker.get(`/t/${topic.id}`)).submit('Bookmark');
    assert.deepEqual([await listed(asker), await listed(helper)], [[topic.firstPostId], []]);
    const moveTo = await site.category(undefined, { private: true });
    const move = await site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [topic.id] } });
    assert.deepEqual(await listed(asker), []);
    await site.admin.undo(move);
    const page = await (await asker.get('/')).click('Bookmarks');
    assert.match(page.text, /Turn it weekly/);
    assert.match((await page.submit('Remove bookmark')).text, /You have no bookmarks/);
  });

  describe('the list of members', () => {
    const names = async (query = '') => (await site.guest().get(`/members${query}`)).texts('.people .name');

    test('finds a part of a name in any case, and leaves out spammers, applicants and censored names', async () => {
      const [, spammer, applicant] = [
        await site.member('Åsa_Tan'),
        await site.member('tanpills'),
        await site.member('tango'),
        await site.member('tandarn'),
      ];
      await site.admin.act('/spam-removals', { ids: [spammer.id] });
      await site.db('members').where({ id: applicant.id }).update({ state: 'pending' });
      await site.admin.api('POST', '/mod/words', { pattern: 'tandarn' });
      assert.deepEqual(await names('?q=TAN'), ['Åsa_Tan', 'tansy']);
      assert.deepEqual(await names('?q=%25'), []);
      assert.deepEqual(await names('?order=oldest'), ['quince', 'sorrel', 'tansy', 'Åsa_Tan', 'XXXX']);
    });

    test('can be limited to members or turned off, and stays so when a script saves other settings', async () => {
      const open = async (who) => [
        (await who.call('GET', '/members')).status,
        (await who.get('/')).$('[href="/members"]').length,
      ];
      await (await site.admin.get('/mod/settings')).submit('Save settings', { memberList: 'members' });
      await site.admin.post('/mod/settings', { name: 'Allotment' });
      assert.deepEqual(
        [await open(site.guest()), await open(asker)],
        [
          [401, 0],
          [200, 1],
        ],
      );
      await site.settings({ memberList: 'off' });
      assert.deepEqual(await open(asker), [404, 0]);
    });
  });
});
