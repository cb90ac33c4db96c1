import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { useForum } from '../support/forum.ts';

const links = (page, selector: string) => [...page.$(selector)].map((link) => link.attribs.href);

describe('search by topic', () => {
  const site = useForum();
  let blight;
  before(async () => {
    blight = await site.admin.startTopic(site.general, 'Blight', 'On the tomato.');
    for (let n = 0; n < 24; n++) await site.admin.reply(blight, `Tomato ${n}`);
    for (let n = 0; n < 21; n++) await site.admin.startTopic(site.general, `Other ${n}`, 'A tomato, and a radish.');
  });

  test('the page has each topic once, and the API each post', async () => {
    const first = await site.guest().get('/search?q=tomato&order=oldest');
    const all = [first, await first.click('Next')].flatMap((page) => page.texts('.rows .title'));
    assert.deepEqual(all, ['Blight', ...Array.from({ length: 21 }, (_, n) => `Other ${n}`)]);
    assert.deepEqual(first.texts('.rows > li:first-child .quiet'), ['On the tomato.', 'Tomato 0', 'Tomato 1']);
    assert.deepEqual(first.texts('.total'), ['46 results in 22 topics']);
    assert.equal((await site.guest().all('/search?q=tomato')).length, 46);
  });

  test('the rest of a topic’s hits are a link away, and so is the whole forum', async () => {
    const first = await (await site.guest().get('/search?q=tomato&order=oldest')).click('22 more in this topic');
    assert.deepEqual([first.$('.hit').length, (await first.click('Next')).$('.hit').length], [20, 5]);
    assert.deepEqual((await first.click('Search everywhere')).texts('.total'), ['46 results in 22 topics']);
    assert.equal((await site.guest().all(`/search?q=tomato&topic=${blight.id}`)).length, 25);
  });

  test('a topic’s header offers it, and the form keeps the topic until it is unticked', async () => {
    const page = await site.guest().get(`/t/${blight.id}`);
    const topic = page.find('option', 'This topic', '.top').attr('value');
    assert.deepEqual((await page.submit('Search', { q: 'tomato', topic }, '.top')).texts('.total'), ['25 results']);
    assert.deepEqual((await page.submit('Search', { q: 'tomato' }, '.top')).texts('.total'), [
      '46 results in 22 topics',
    ]);

    const form = await page.click('Search', '.top');
    assert.match(form.text, /Only in “Blight”/);
    assert.equal(form.$('.rows, .empty').length, 0);
    assert.match((await form.submit('Search', { q: 'radish' }, 'main')).text, /Nothing in this topic matches/);
    assert.equal((await form.submit('Search', { q: 'radish', topic: false }, 'main')).$('.hit').length, 20);
    const refused = await form.submit('Search', { q: 'radish', from: 'soon' }, 'main');
    assert.deepEqual([refused.status, refused.value('topic')], [422, topic]);
  });

  test('a merged topic’s number searches the one that took it in, and a hidden one’s is not found', async () => {
    const source = await site.admin.startTopic(site.general, 'Source', 'A leek.');
    const target = await site.admin.startTopic(site.general, 'Target', 'Another leek.');
    await site.admin.act(`/topics/${source.id}/merge`, { into: target.id });
    assert.equal((await site.guest().api('GET', `/search?q=leek&topic=${source.id}`)).total, 2);
    const secret = await site.admin.startTopic(await site.category('Vault', { private: true }), 'Secret', 'A leek.');
    for (const path of ['/search?', '/search?q=leek&', '/api/v1/search?q=leek&'])
      assert.equal((await site.guest().get(`${path}topic=${secret.id}`)).status, 404, path);
  });

  test('a topic whose first hits are within masked words still shows its others', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'bastard' });
    const topic = await site.admin.startTopic(site.general, 'French', 'A ba$tard.');
    for (const body of ['A ba$tard again.', 'Still a ba$tard.', 'Plus tard.']) await site.admin.reply(topic, body);
    await site.admin.startTopic(site.general, 'Rude', 'Only a ba$tard.');
    const page = await site.guest().get('/search?q=tard&order=oldest');
    assert.deepEqual(page.texts('.rows :is(.title, .quiet), .total'), ['French', 'Plus tard.', '1 result in 1 topic']);
  });
});

describe('the inbox page', () => {
  const site = useForum();
  const unreadOf = async (member) => (await member.all('/me/inbox')).filter((item) => item.unread).length;

  test('has one entry for five replies, which leads to the first, also on coming back', async () => {
    const asker = await site.member('asker');
    const topic = await asker.startTopic(site.general, 'Blight');
    const replies = [];
    for (const name of ['ash', 'beech', 'cedar', 'damson', 'elm']) {
      const body = name === 'elm' ? '@asker' : `From ${name}`;
      replies.push(await (await site.member(name)).reply(topic, body, replies[1]?.id));
    }
    assert.equal(await unreadOf(asker), 5);
    for (const badges of [['New'], []]) {
      const page = await asker.get('/inbox');
      assert.deepEqual(page.texts('.rows .title'), ['5 replies in “Blight”']);
      assert.deepEqual([links(page, '.rows .title'), page.texts('.rows .new')], [[`/p/${replies[0].id}`], badges]);
      assert.match(page.text, /From ash ?ash, beech, cedar and 2 others · 2 answer you · 1 mentions you/);
    }
    assert.equal(await unreadOf(asker), 0);

    const later = await site.admin.reply(topic);
    const page = await asker.get('/inbox');
    assert.deepEqual(links(page, '.rows .title'), [`/p/${later.id}`]);
    assert.match(page.text, /quince replied to you in “Blight”.*5 more read before/);
  });

  test('leaves a deleted reply out of its entry, and keeps decisions apart', async () => {
    const [asker, rude] = [await site.member(), await site.member('rude')];
    const topic = await asker.startTopic(site.general, 'Slugs');
    const [removed, first] = [await rude.reply(topic), await site.admin.reply(topic), await site.admin.reply(topic)];
    await site.admin.act('/post-deletions', { filter: { ids: [removed.id] } });
    for (const reason of ['Tone', 'Volume']) await site.admin.act(`/members/${asker.id}/warning`, { reason });
    const page = await asker.get('/inbox');
    assert.deepEqual([page.$('.rows > li').length, links(page, '.rows .title')[2]], [3, `/p/${first.id}`]);
    assert.match(page.text, /Volume.*Tone.*2 replies in “Slugs”/);
    assert.doesNotMatch(page.text, /rude/);
  });

  test('is paged by topic, and marks as read only what a page stands for', async () => {
    const [reader, category] = [await site.member(), await site.category()];
    await reader.post(`/c/${category}/following`, { on: true });
    const topics = [];
    for (let n = 0; n < 22; n++) topics.push(await site.admin.startTopic(category, `Topic ${n}`));
    await site.admin.reply(topics[0], `@${reader.name}`);
    const first = await reader.get('/inbox');
    assert.deepEqual([first.texts('.rows .title')[0], first.texts('.total')], ['2 posts in “Topic 0”', ['22 entries']]);
    assert.equal(await unreadOf(reader), 2);
    const second = await first.click('Next');
    assert.deepEqual(second.texts('.rows .title'), ['quince wrote in “Topic 2”', 'quince wrote in “Topic 1”']);
    assert.equal(await unreadOf(reader), 0);
  });
});

describe('a profile', () => {
  const site = useForum();

  test('lists what a member started, answered and was thanked for, as far as the reader may see it', async () => {
    const [tansy, fan, asker] = [
      await site.member('tansy', 'moderator'),
      await site.member(),
      await site.member('asker'),
    ];
    assert.match((await fan.get('/u/tansy?show=thanked')).text, /No likes yet/);
    const own = await tansy.startTopic(site.general, 'Compost', 'Turn it.');
    const question = await asker.startTopic(site.general, 'Slugs');
    const [best, removed] = [await tansy.reply(question, 'Beer.'), await tansy.reply(question, 'Salt.')];
    await tansy.reply(question, 'Or not.', removed.id);
    const secret = await tansy.startTopic(await site.category('Vault', { private: true }), 'Secret', 'Hush.');
    for (const id of [own.firstPostId, best.id, removed.id, secret.firstPostId])
      await site.admin.api('PUT', `/posts/${id}/like`);
    await fan.api('PUT', `/posts/${best.id}/like`);
    await tansy.api('DELETE', `/posts/${removed.id}`);

    const page = await site.guest().get('/u/tansy');
    assert.deepEqual(page.texts('main .tabs a'), ['Started 1 topic', 'Answered 2 times', 'Thanked 3 times']);
    assert.deepEqual((await page.click('Thanked 3 times')).texts('.rows p:not(.meta)'), ['Beer.', 'Turn it.']);
    const answers = await page.click('Answered 2 times');
    assert.deepEqual(answers.texts('.rows :is(p:not(.meta), .name)'), ['Or not.', 'Beer.', 'asker']);
    assert.match((await site.admin.get('/u/tansy')).text, /Thanked 4 times/);
  });
});

describe('whoever starts a topic', () => {
  const site = useForum();
  /** What the asker hears when a first answer is contradicted. */
  async function heard(asker, topic) {
    await (await site.member()).reply(topic, 'Not so.', (await site.admin.reply(topic)).id);
    return (await asker.all('/me/inbox')).map((item) => item.kind).reverse();
  }

  for (const [how, follow, expected] of [
    ['follows it', undefined, ['reply', 'follow']],
    ['can choose not to', false, ['reply']],
  ] as const) {
    test(`${how}, on the form and in the API`, async () => {
      const [typist, program] = [await site.member(), await site.member()];
      const form = await typist.get('/new');
      const choice = follow === false && { follow: form.find('option', /^Only replies/, 'main').attr('value') };
      const previewed = await form.submit('Preview', { title: 'Peas', body: 'When?', ...choice });
      const { path } = await previewed.submit('Start topic');
      assert.deepEqual(await heard(typist, { id: Number(/\d+/.exec(path)) }), expected);
      assert.deepEqual(
        await heard(program, await program.startTopic(site.general, 'Beans', 'When?', { follow })),
        expected,
      );
    });
  }

  test('follows a held one, which is listed once it is approved', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
    const asker = await site.member();
    const topic = await asker.startTopic(site.general, 'Held', 'holdme');
    const followed = async () => (await asker.get('/following')).texts('.topics .title');
    assert.deepEqual(await followed(), []);
    await (await site.admin.get('/mod/queue')).submit('Approve');
    assert.deepEqual(await followed(), ['Held']);
    assert.deepEqual((await heard(asker, topic)).slice(-2), ['reply', 'follow']);
  });
});
