import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR } from '../../src/forum/time.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('a verdict, and a member who moves first', () => {
  const site = useForum();
  before(async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
    await site.admin.api('POST', '/mod/words', { pattern: 'flagme', action: 'flag' });
  });
  const report = async (id, more = {}) =>
    (await site.member()).api('POST', `/posts/${id}/reports`, { reason: 'Rude', ...more });
  const edit = (author, id, body, more = {}) => author.api('PATCH', `/posts/${id}`, { body, ...more });
  const itemFor = async (id) => (await site.admin.all(`/mod/queue?postId=${id}`))[0];
  const verdict = (id, verdict) => site.admin.call('POST', '/mod/verdicts', { ids: [id], verdict });
  const publicText = async (id) => (await site.guest().call('GET', `/posts/${id}`)).body.html?.replace(/<.*?>|\n/g, '');
  const restore = async (author, { actionId }) => (await author.post(`/actions/${actionId}/undo`)).notice;

  /** What follows happens in a later millisecond than the page. */
  async function queueOf(id) {
    const page = await site.admin.get(`/mod/queue?postId=${id}`);
    await sleep(2);
    return page;
  }

  async function started(more = {}) {
    const author = await site.member();
    const topic = await author.startTopic(site.general, 'A title', 'Mild', more);
    return { author, topic, id: topic.firstPostId };
  }

  for (const button of ['Dismiss, and leave it up', 'Approve post']) {
    test(`“${button}” does not cover text or tags that came after the queue was opened`, async () => {
      for (const [body, more] of [['Vile'], ['Mild', { tags: ['vile'] }]]) {
        const { author, id } = await started();
        await report(id);
        const queue = await queueOf(id);
        await edit(author, id, body, more);
        const refused = await queue.submit(button);
        assert.deepEqual([refused.status, (await itemFor(id)).id], [409, id]);
        assert.match(refused.text, /vile/i);
      }
    });
  }

  test('approving does not cover an edit that an undo has put back since', async () => {
    const { author, id } = await started();
    await edit(author, id, 'holdme');
    const rejection = (await verdict(id, 'dismiss')).body;
    await report(id);
    const queue = await queueOf(id);
    await site.admin.undo(rejection);
    assert.deepEqual([(await queue.submit('Approve post')).status, await publicText(id)], [409, 'Mild']);
  });

  test('dismissing what hid a post publishes no edit of it', async () => {
    const [early, late] = [await started(), await started()];
    await edit(early.author, early.id, 'holdme');
    for (const { id } of [early, late]) for (let n = 0; n < 3; n++) await report(id);
    await edit(late.author, late.id, 'holdme');

    await (await queueOf(early.id)).submit('Reject edit');
    assert.equal(await publicText(early.id), undefined);
    await verdict(early.id, 'dismiss');
    assert.equal(await publicText(early.id), 'Mild');
    assert.deepEqual([(await verdict(late.id, 'dismiss')).status, await publicText(late.id)], [409, undefined]);
  });

  test('deleting takes no replies that came after the queue was opened', async () => {
    const { topic, id } = await started();
    await report(id);
    const queue = await queueOf(id);
    await site.admin.reply(topic);
    const refused = await queue.submit('Delete');
    assert.deepEqual([refused.status, await publicText(id)], [409, 'Mild']);
    assert.match(refused.notice, /has gained replies/);
  });

  test('a deleted title does not come back with a withdrawn reply', async () => {
    const { author, topic, id } = await started();
    const withdrawal = await author.api('DELETE', `/posts/${(await author.reply(topic)).id}`);
    await report(id);
    await verdict(id, 'delete');
    assert.match(await restore(author, withdrawal), /A moderator has dealt with/);
    assert.equal((await site.guest().call('GET', `/topics/${topic.id}`)).status, 404);
  });

  test('a withdrawn post does not outwait the deletion of its branch or of its author’s posts, or a new rule', async () => {
    const ways = [
      [({ parent }) => site.admin.act(`/posts/${parent.id}/branch-deletion`), /A moderator has dealt with/],
      [
        ({ author }) => site.admin.act('/post-deletions', { filter: { author: author.name } }),
        /A moderator has dealt with/,
      ],
      [() => site.admin.api('POST', '/mod/words', { pattern: 'nettles', action: 'hold' }), /have to wait for approval/],
    ];
    for (const [act, refusal] of ways) {
      const [{ author }, topic] = [await started(), await site.admin.startTopic(site.general)];
      const parent = await site.admin.reply(topic);
      const { id } = await author.reply(topic, 'Buy nettles', parent.id);
      const withdrawal = await author.api('DELETE', `/posts/${id}`);
      await act({ author, parent });
      assert.match(await restore(author, withdrawal), refusal);
      assert.equal(await publicText(id), undefined);
    }
  });

  test('a report from a page that is still open is about what that page showed, edited or withdrawn since', async () => {
    const [{ author, topic, id }, reader, slow] = [await started(), await site.member(), await site.member()];
    const page = await reader.get(`/t/${topic.id}`);
    await edit(author, id, 'Sweet');
    const form = await page.click('Report…');
    const { actionId } = await author.api('DELETE', `/posts/${id}`);
    await form.submit('Send report', { reason: 'Rude' });
    assert.match((await queueOf(id)).text, /Deleted by its author.*As it was reported ?Mild/);
    await site.age('actions', { id: actionId }, 2 * HOUR);
    assert.equal((await slow.call('POST', `/posts/${id}/reports`, { reason: 'Rude', revision: 1 })).status, 404);
  });

  test('a report cannot name an edit that was never shown', async () => {
    const { author, id } = await started();
    await edit(author, id, 'holdme');
    await verdict(id, 'dismiss');
    await edit(author, id, 'Fine');
    await report(id, { revision: 2 });
    assert.deepEqual((await itemFor(id)).reported, []);
  });

  test('the queue shows tags, those taken off since the report, and those that a rule flags', async () => {
    const { author, id } = await started({ tags: ['thief', 'soil'] });
    await report(id);
    await edit(author, id, 'Mild', { tags: ['soil'] });
    assert.match((await queueOf(id)).text, /Tags: soil ?Tags taken off since it was reported: thief/);
    const [atOnce, later] = [await started({ tags: ['flagme'] }), await started()];
    await edit(later.author, later.id, 'Mild', { tags: ['flagme'] });
    for (const each of [atOnce, later]) assert.match((await itemFor(each.id)).reasons[0].note, /flagme/);
  });

  test('an author who puts back what a moderator edited out is queued, though not for any other edit', async () => {
    const { author, id } = await started();
    await edit(author, id, 'Ring him on 555 0100 tonight');
    await edit(site.admin, id, 'Ring him tonight');
    await edit(author, id, 'Ring him tomorrow');
    assert.equal(await itemFor(id), undefined);
    await author.post(`/p/${id}/revert`, { to: 2 });
    assert.match((await itemFor(id)).reasons[0].note, /put back text that a moderator edited out/);
  });

  test('erasing the account first escapes neither the wait nor the suspension', async () => {
    const { author, id } = await started();
    await report(id);
    await author.post('/settings/data', { currentPassword: PASSWORD });
    await site.register(undefined, { email: author.email });
    assert.match((await site.admin.get('/mod/queue')).text, /mailbox of an account that was reported, and then erased/);
    await (await queueOf(id)).submit('Delete', { sanction: 'suspension', reason: 'Threats' });
    await site.register(undefined, { email: author.email.replace('@', '+2@') });
    assert.equal((await site.admin.all('/mod/registrations')).filter(({ evades }) => evades.until).length, 2);
  });
});
