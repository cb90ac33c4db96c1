import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { HOUR, MINUTE } from '../../src/forum/time.ts';
import { useForum } from '../support/forum.ts';
import { branches, grow } from '../support/trees.ts';

describe('new posts', () => {
  const site = useForum();
  const marked = (page) =>
    page
      .$('.post.fresh')
      .toArray()
      .map((post) => Number(post.attribs.id.slice(1)));
  const unread = async (reader, topicId) => (await reader.get('/unread')).texts(`.badge[href="/unread/${topicId}"]`)[0];
  const later = (reader, ms) => site.age('topic_reads', { member_id: reader.id }, ms, 'visited_at');

  /** A member who has read a topic of two pages, and the three posts that came since: two on the first page. */
  async function returning() {
    const old = await grow(site, branches([150, 100]));
    const reader = await site.member();
    await site
      .db('members')
      .where({ id: reader.id })
      .update({ read_all_at: old.at(-1).created_at });
    const [far, second, first] = (await grow(site, [151, 150, 2], { posts: old })).slice(-3).map((post) => post.id);
    const topicId = old[0].topic_id;
    return { reader, old, topicId, path: `/t/${topicId}/a-topic`, first, second, far };
  }

  test('are walked across pages, and reading one page leaves the others unread', async () => {
    const { reader, topicId, old, path, first, second, far } = await returning();
    const page = await reader.get(`/unread/${topicId}`);
    const [a, b] = marked(page);
    assert.deepEqual([page.path, [a, b].sort()], [`${path}#p${a}`, [first, second].sort()]);
    assert.equal(page.$(`#p${a} .onward`).attr('href'), `#p${b}`);
    assert.deepEqual(page.texts(`#p${old[1].id} + details > summary`), ['151 replies 2 new']);
    assert.equal(await unread(reader, topicId), '1 new');
    const next = await page.click('Next new', `#p${b}`);
    assert.deepEqual([next.path, marked(next), next.$('.onward').length], [`${path}?page=2#p${far}`, [far], 0]);
    assert.equal(await unread(reader, topicId), undefined);
  });

  test('that were skipped are come back to, in the same view', async () => {
    const { reader, path, first } = await returning();
    const page = await reader.get(`${path}?view=newest&page=2`);
    assert.equal((await page.click('Next new (3)')).path, `${path}?view=newest#p${first}`);
  });

  test('stay marked through a like and while the visit goes on, and not after it', async () => {
    const { reader, path, first } = await returning();
    const page = await reader.get(path);
    assert.deepEqual(marked(await page.submit('Like', {}, `#p${first}`)), marked(page));
    for (let times = 0; times < 2; times++) {
      await later(reader, 40 * MINUTE);
      assert.equal(marked(await reader.get(path)).length, 2);
    }
    await later(reader, 2 * HOUR);
    assert.deepEqual(marked(await reader.get(path)), []);
  });

  test('of a moment ago lose their marks when the member comes from a list for newer ones', async () => {
    const reader = await site.member();
    const topic = await site.admin.startTopic(site.general);
    await reader.get(`/t/${topic.id}`);
    const { id } = await site.admin.reply(topic);
    await reader.reply(topic, 'My own is not new');
    assert.deepEqual(marked(await reader.get(`/unread/${topic.id}`)), [id]);
  });

  test('can be taken back as not reached, with their notifications, and then reported one by one', async () => {
    const reader = await site.member();
    const topic = await reader.startTopic(site.general);
    const ids = [];
    for (let n = 0; n < 4; n++) ids.push((await site.admin.reply(topic)).id);
    const progress = (fields) => reader.post(`/t/${topic.id}/progress`, fields);
    const state = async () => [
      await unread(reader, topic.id),
      (await reader.all('/me/inbox')).filter((item) => item.unread).length,
    ];
    const since = (await reader.get(`/t/${topic.id}`)).$('.next-new').attr('data-opened');
    await progress({ read: ids[3] });
    await progress({ unread: [ids[0], ids[2]], since });
    assert.deepEqual(await state(), ['2 new', 2]);
    await progress({ read: ids[0] });
    assert.deepEqual(await state(), ['1 new', 1]);
    assert.equal((await reader.get(`/unread/${topic.id}`)).path, `/t/${topic.id}/a-topic#p${ids[2]}`);
    await later(reader, 2 * HOUR);
    await progress({ unread: ids });
    assert.deepEqual(await state(), [undefined, 0]);
  });

  test('that arrive are listed for an open page, as far as its reader and its branch would show them', async () => {
    const [reader, bore, posts] = [await site.member(), await site.member(), await grow(site, [0, 0])];
    const topic = { id: posts[0].topic_id };
    await reader.post(`/members/${bore.id}/ignoring`, { on: true });
    const [inside, outside] = [await site.admin.reply(topic, 'In', posts[1].id), await site.admin.reply(topic)];
    await bore.reply(topic);
    await site.admin.api('DELETE', `/posts/${(await site.admin.reply(topic)).id}`);
    const ask = async (more = '') => (await reader.request(`/t/${topic.id}/replies/new?after=3${more}`)).json();
    assert.deepEqual(await ask(), { ids: [inside.id, outside.id], complete: true, last: 7, html: '' });
    assert.deepEqual((await ask(`&branch=${posts[1].id}`)).ids, [inside.id]);
  });

  test('need not include one that was edited to mention the member, for its page to clear the notification', async () => {
    const [reader, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    await reader.get(`/t/${topic.id}`);
    await site.admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: `@${reader.name}` });
    await reader.get(`/t/${topic.id}`);
    assert.deepEqual(
      (await reader.all('/me/inbox')).map((item) => item.unread),
      [false],
    );
  });

  test('do not include an ignored member’s, whose words stay out of the lines of context too', async () => {
    const [reader, bore] = [await site.member(), await site.member()];
    await reader.post(`/members/${bore.id}/ignoring`, { on: true });
    const topic = await reader.startTopic(site.general);
    const { id } = await site.admin.reply(topic, 'Quite', (await bore.reply(topic, 'Drone')).id);
    assert.equal(await unread(reader, topic.id), '1 new');
    assert.deepEqual(marked(await reader.get(`/t/${topic.id}`)), [id]);
    assert.doesNotMatch((await reader.get(`/p/${id}/branch`)).text, /Drone/);
  });
});
