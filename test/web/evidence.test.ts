import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { useForum } from '../support/forum.ts';

describe('a report', () => {
  const site = useForum();
  const itemFor = async (id) => (await site.admin.all(`/mod/queue?postId=${id}`))[0];
  const queueOf = (id) => site.admin.get(`/mod/queue?postId=${id}`);

  async function reported(body = 'You absolute turnip') {
    const [author, reporter, topic] = [
      await site.member(),
      await site.member(),
      await site.admin.startTopic(site.general),
    ];
    const { id } = await author.reply(topic, body);
    await reporter.api('POST', `/posts/${id}/reports`, { reason: 'Rude' });
    return { author, reporter, topic, id };
  }

  test('keeps the text as it was, however it is edited', async () => {
    const { author, id } = await reported();
    for (const body of ['Lovely', 'Lovely weather']) await author.api('PATCH', `/posts/${id}`, { body });
    assert.match((await queueOf(id)).text, /As it was reported ?You absolute turnip ?Edited since, to ?Lovely weather/);
    const texts = async () => (await itemFor(id)).reported.map((each) => each.html.trim());
    assert.deepEqual(await texts(), ['<p>You absolute turnip</p>']);

    // As the first release stored it.
    await site.db('reviews').where({ post_id: id }).update({ revision: null });
    assert.deepEqual(await texts(), ['<p>You absolute turnip</p>']);
  });

  test('is about the text and title that the reporter read', async () => {
    const [author, reporter] = [await site.member(), await site.member()];
    const { firstPostId: id } = await author.startTopic(site.general, 'Rude title', 'Rude words');
    const form = await reporter.get(`/p/${id}/report`);
    await author.api('PATCH', `/posts/${id}`, { title: 'Kind title', body: 'Kind words' });
    await form.submit('Send report', { reason: 'Rude' });
    assert.match((await queueOf(id)).text, /Rude title ?Rude words.*Kind words/);
  });

  test('outlasts withdrawal and the purge, and deleting then takes the post out of its author’s hands', async () => {
    const { author, id } = await reported();
    const { actionId } = await author.api('DELETE', `/posts/${id}`);
    await site.age('actions', { id: actionId }, 40 * DAY);
    await keepHouse(site.forum);
    await site.admin.act('/purges', { all: true });
    const queue = await queueOf(id);
    assert.match(queue.text, /Deleted by its author.*You absolute turnip/);

    await queue.submit('Keep it deleted');
    assert.equal(await itemFor(id), undefined);
    assert.match((await author.post(`/actions/${actionId}/undo`)).notice, /A moderator has dealt with/);
    assert.equal((await site.guest().call('GET', `/posts/${id}`)).status, 404);
  });

  test('outlasts the withdrawal of a whole topic', async () => {
    const author = await site.member();
    const { firstPostId: id } = await author.startTopic(site.general, 'Gone', 'Hit and run');
    await site.admin.api('POST', `/posts/${id}/reports`, { reason: 'Rude' });
    await author.api('DELETE', `/posts/${id}`);
    assert.deepEqual([(await itemFor(id)).withdrawn, (await itemFor(id)).html.trim()], [true, '<p>Hit and run</p>']);
    await site.admin.act('/spam-removals', { ids: [author.id] });
    assert.equal(await itemFor(id), undefined);
  });

  const ways = {
    'from the trash': ({ topic }) => site.admin.act('/restorations', { of: 'topics', ids: [topic.id] }),
    'by undo': ({ deletion }) => site.admin.undo(deletion),
    'for one member': ({ deletion }) =>
      site.admin.api('POST', `/mod/actions/${deletion.id}/undo`, { memberId: site.admin.id }),
    async 'on appeal'({ author, deletion }) {
      const appeal = await author.api('POST', `/me/notices/${deletion.id}/appeal`, { body: 'Why?' });
      await site.admin.act(`/appeals/${appeal.id}/decision`, { grant: true });
    },
  };
  for (const [way, bringBack] of Object.entries(ways)) {
    test(`opens again when its topic comes back ${way}`, async () => {
      const { id, topic, author } = await reported();
      const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
      assert.equal(await itemFor(id), undefined);
      await bringBack({ topic, author, deletion });
      assert.deepEqual(
        (await itemFor(id)).reasons.map((each) => each.note),
        ['Rude'],
      );
    });
  }

  test('stays open if it came after the moderator looked', async () => {
    const { id } = await reported();
    const queue = await queueOf(id);
    await (await site.member()).api('POST', `/posts/${id}/reports`, { reason: 'It has my address in it' });
    await queue.submit('Dismiss, and leave it up');
    assert.deepEqual(
      (await itemFor(id)).reasons.map((each) => each.note),
      ['It has my address in it'],
    );
  });

  test('of an opening post takes the title off the lists, unless the moderator keeps the topic', async () => {
    for (const [button, listed] of [
      ['Delete the topic and its reply', false],
      ['Delete only this post', true],
    ]) {
      const topic = await (await site.member()).startTopic(site.general, 'Cheap pills');
      await site.admin.reply(topic, 'This is spam');
      await site.admin.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Spam' });
      await (await queueOf(topic.firstPostId)).submit(button);
      assert.equal(
        (await site.guest().all('/topics')).some(({ id }) => id === topic.id),
        listed,
      );
      assert.equal((await site.guest().call('GET', `/posts/${topic.firstPostId}`)).status, 404);
    }
  });
});

describe('bringing back one’s own post', () => {
  const site = useForum({ RATE_LIMITS: 'on' });

  async function withdrawn(body = 'Second thoughts') {
    const [author, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const parent = await site.admin.reply(topic);
    const { id } = await author.reply(topic, body, parent.id);
    const { actionId } = await author.api('DELETE', `/posts/${id}`);
    return { author, topic, parent, id, restore: () => author.post(`/actions/${actionId}/undo`) };
  }

  const closings = {
    'the topic is locked': ({ topic }) =>
      site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } }),
    'the branch is locked': ({ parent }) => site.admin.act(`/posts/${parent.id}/branch-lock`, { locked: true }),
    'the topic is out of reach': async ({ topic }) =>
      site.admin.act('/topic-changes', {
        verb: 'move',
        moveTo: await site.category(undefined, { private: true }),
        filter: { ids: [topic.id] },
      }),
    'a rule blocks its text': () => site.admin.api('POST', '/mod/words', { pattern: 'thoughts', action: 'block' }),
  };
  for (const [closing, close] of Object.entries(closings)) {
    test(`is refused once ${closing}`, async () => {
      const post = await withdrawn();
      await close(post);
      assert.ok([403, 409, 422].includes((await post.restore()).status));
      assert.equal((await site.db('posts').where({ id: post.id }).first()).standing, 'gone');
    });
  }

  test('counts against the limit on posting, as deleting does', async () => {
    const { author, id, restore } = await withdrawn('Now you see it');
    const statuses = [(await restore()).status];
    for (let round = 0; round < 7; round++) {
      const page = await author.post(`/p/${id}/delete`);
      statuses.push(page.status, page.status === 200 ? (await page.submit('Undo')).status : 0);
    }
    assert.deepEqual(statuses, [...Array(13).fill(200), 429, 0]);
    assert.equal((await author.call('DELETE', `/posts/${id}`)).status, 429);
  });
});

describe('a rule', () => {
  const site = useForum();
  const SPELLINGS = [
    '[cheap](https://pills.example)',
    '[cheap](https://WWW.Pills.Example./buy?x=1 "title")',
    '[cheap][1]\n\n[1]: https://pills.example',
    '![cheap](https://pills.example/a.png)',
    '[cheap](//pills.example)',
    '[cheap](https://pills%2Eexample)',
    '[cheap](https://%70ills.example)',
    '[cheap](https://pills&#46;example)',
    '[cheap](https://pills。example)',
    '[cheap](https://good.example@pills.example)',
    '[cheap](<https://pi&#9;lls.example>)',
    '[cheap](https://short.example/?to=https%253A%252F%252Fpills%252Eexample)',
    '[cheap](mailto:sales@pills.example)',
    '| a |\n|---|\n| [cheap](https://pills.example) |',
  ];

  test('that blocks, holds or flags sees a link’s target, however it is written', async () => {
    const [member, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const outcomeOf = async (body) => {
      const { status, body: post } = await member.call('POST', `/topics/${topic.id}/posts`, { body });
      if (status === 422) return 'block';
      const [item] = await site.admin.all(`/mod/queue?postId=${post.id}`);
      return item?.reasons[0].kind ?? 'nothing';
    };
    for (const action of ['block', 'hold', 'flag']) {
      const rule = await site.admin.api('POST', '/mod/words', { pattern: 'pills.example', action });
      for (const body of SPELLINGS) assert.equal(await outcomeOf(body), action, body);
      assert.equal(await outcomeOf('[fine](https://spills.example) [pills](https://example.org)'), 'nothing');
      await site.admin.api('DELETE', `/mod/words/${rule.id}`);
    }
  });

  test('sees a host in either of its alphabets, in an edit and in a trial, and the queue shows the match', async () => {
    const [member, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const { id } = await member.reply(topic, '[old](https://bücher.example/old)');
    assert.match((await site.admin.get('/mod/words?pattern=bücher.example&action=hold')).text, /bücher\.example\/old/);
    await site.admin.api('POST', '/mod/words', { pattern: 'bücher.example', action: 'hold' });
    const edited = await member.api('PATCH', `/posts/${id}`, { body: '[new](https://xn--bcher-kva.example/new)' });
    assert.equal(edited.editWaiting, true);
    const queue = await site.admin.get(`/mod/queue?postId=${id}`);
    assert.deepEqual(queue.texts('.reasons mark'), ['bücher.example']);
    assert.match((await queue.click('bücher.example')).path, /^\/mod\/words\?q=/);
  });
});
