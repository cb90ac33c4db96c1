import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { DAY } from '../../src/forum/time.ts';
import { useForum } from '../support/forum.ts';

const titles = (page) => page.texts('.topics .title');
const like = (person, postId: number) => person.api('PUT', `/posts/${postId}/like`);

/** What a list says of a topic, as a screen reader would have it. */
function rowOf(page, title: string) {
  const row = page.$('.topics > li').filter((_, each) => page.$(each).find('.title').text() === title);
  assert.equal(row.length, 1, `${title} on ${page.path}`);
  const labels = (selector) => [...row.find(selector)].map((each) => each.attribs['aria-label']);
  return {
    starter: labels('> [role=img]')[0],
    talkers: labels('.faces > *'),
    figures: labels('.stats > *'),
    last: row.find('.last .name').text(),
    tags: [...row.find('.meta .badge')].map((tag) => page.$(tag).text()),
    link: row.find('.title').attr('href'),
    read: row.hasClass('read'),
    text: row.text(),
  };
}

describe('a row of a list', () => {
  const site = useForum();
  const row = async (title: string, reader = site.guest()) => rowOf(await reader.get('/'), title);

  test('shows the last four who wrote, its replies, its likes and its tags', async () => {
    const people = [];
    for (const name of ['ash', 'beech', 'cedar', 'damson', 'elm']) people.push(await site.member(name));
    const [ash, beech] = people;
    const topic = await ash.startTopic(site.general, 'Hedges', 'Which?', { tags: ['trees', 'borders'] });
    const replies = [];
    for (const writer of [...people.slice(1), beech]) replies.push(await writer.reply(topic));
    await like(beech, topic.firstPostId);
    await like(ash, replies[1].id);
    await like(ash, replies[1].id);
    const { text, link, ...shown } = await row('Hedges');
    assert.deepEqual(shown, {
      starter: 'Started by ash',
      talkers: ['cedar', 'damson', 'elm', 'beech'],
      figures: ['5 replies', '2 likes'],
      last: 'beech',
      tags: ['borders', 'trees'],
      read: false,
    });
    await ash.api('DELETE', `/posts/${replies[1].id}/like`);
    const [listed] = (await site.guest().api('GET', '/topics')).items;
    assert.deepEqual([listed.likeCount, listed.talkers[0].name, listed.tags[0].name], [1, 'beech', 'borders']);
  });

  test('shows nothing of a held or deleted post, and has it back after an undo', async () => {
    const [asker, rude, waiting] = [await site.member('asker'), await site.member('rude'), await site.member('waits')];
    await site.admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
    const topic = await asker.startTopic(site.general, 'Slugs');
    const reply = await rude.reply(topic);
    await like(asker, reply.id);
    await like(site.admin, (await waiting.reply(topic, 'holdme')).id);
    const seen = async () => {
      const { talkers, figures, last } = await row('Slugs');
      return [talkers, figures, last];
    };
    const before = [['asker', 'rude'], ['1 reply', '1 like'], 'rude'];
    assert.deepEqual(await seen(), before);
    const deletion = await site.admin.act('/post-deletions', { filter: { ids: [reply.id] } });
    assert.deepEqual(await seen(), [['asker'], ['0 replies', '0 likes'], 'asker']);
    await site.admin.undo(deletion);
    assert.deepEqual(await seen(), before);
  });

  test('loses the opening of a pinned topic, and its author, when that post is withdrawn', async () => {
    const author = await site.member('shy');
    const topic = await author.startTopic(site.general, 'Keys', 'Under the pot.');
    await site.admin.reply(topic);
    assert.doesNotMatch((await row('Keys')).text, /Under the pot/);
    await site.admin.act('/topic-changes', { verb: 'pin', filter: { ids: [topic.id] } });
    assert.match((await row('Keys')).text, /Under the pot/);
    await author.api('DELETE', `/posts/${topic.firstPostId}`);
    const { text, starter, talkers } = await row('Keys');
    assert.deepEqual([/Under the pot/.test(text), starter, talkers], [false, undefined, ['quince']]);
  });

  test('takes its likes along in a split or a merge, and loses those of a spammer', async () => {
    const [author, fan, spammer] = [await site.member(), await site.member(), await site.member()];
    const topic = await author.startTopic(site.general, 'Whole');
    const reply = await author.reply(topic);
    for (const id of [topic.firstPostId, reply.id]) for (const each of [fan, spammer]) await like(each, id);
    const likes = async (id: number) => (await fan.api('GET', `/topics/${id}`)).likeCount;
    const { topicId } = await site.admin.act(`/posts/${reply.id}/split`, { title: 'Part' });
    assert.deepEqual([await likes(topic.id), await likes(topicId)], [2, 2]);
    await site.admin.act(`/topics/${topicId}/merge`, { into: topic.id });
    assert.equal(await likes(topic.id), 4);
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    assert.equal(await likes(topic.id), 2);
    await site.admin.undo(removal);
    assert.equal(await likes(topic.id), 4);
  });

  test('leads to the first new post, in every list, and recedes once it is read', async () => {
    const reader = await site.member();
    const topic = await site.admin.startTopic(site.general, 'Frost', 'Tonight.', { tags: ['weather'] });
    await reader.get(`/t/${topic.id}`);
    const read = await row('Frost', reader);
    assert.deepEqual([read.read, read.link], [true, `/t/${topic.id}/frost`]);
    const reply = await site.admin.reply(topic);
    for (const path of ['/', '/top', '/unread', `/c/${site.general}`, '/tags/weather', '/u/quince']) {
      const { read, link } = rowOf(await reader.get(path), 'Frost');
      assert.deepEqual([read, link], [false, `/unread/${topic.id}`], path);
    }
    assert.match((await (await reader.get('/')).click('Frost')).path, new RegExp(`#p${reply.id}$`));
  });
});

describe('Top', () => {
  const site = useForum();

  test('ranks the topics of a period by replies and likes, and opens on a period that has some', async () => {
    const [guest, fan] = [site.guest(), await site.member()];
    assert.match((await guest.get('/top?period=day')).text, /No topic was started in this period/);
    const start = async (title: string, days: number, replies: number, categoryId = site.general) => {
      const topic = await site.admin.startTopic(categoryId, title);
      for (let n = 0; n < replies; n++) await site.admin.reply(topic);
      await site.age('topics', { id: topic.id }, days * DAY);
      return topic;
    };
    await start('Ancient', 400, 5);
    await start('Spring', 100, 4);
    await start('Busy', 3, 1);
    const liked = await start('Liked', 3, 0);
    for (const each of [fan, await site.member()]) await like(each, liked.firstPostId);
    await start('Quiet', 0, 0);
    await start('Secret', 0, 6, await site.category('Vault', { private: true }));

    const top = await (await guest.get('/')).click('Top');
    assert.deepEqual(titles(top), ['Ancient', 'Spring', 'Liked', 'Busy', 'Quiet']);
    assert.deepEqual(top.texts('main [aria-current]'), ['Top', 'All time']);
    assert.deepEqual(titles(await top.click('Week')), ['Liked', 'Busy', 'Quiet']);
    assert.deepEqual(titles(await top.click('Day')), ['Quiet']);
    const forAdmin = await site.admin.get('/top?period=never');
    assert.deepEqual([titles(forAdmin)[0], forAdmin.texts('main [aria-current]')], ['Secret', ['Top', 'Year']]);
    assert.equal((await guest.get('/top?page=2')).status, 404);
  });
});

describe('Unanswered and Following', () => {
  const site = useForum();

  test('Unanswered has the topics that can be answered and have no published reply', async () => {
    const unanswered = async () => (await site.guest().get('/')).click('Unanswered');
    assert.match((await unanswered()).text, /No topic is waiting/);
    const asker = await site.member();
    const start = (title: string) => asker.startTopic(site.general, title);
    await start('Open');
    await site.admin.reply(await start('Answered'));
    const spam = await site.admin.reply(await start('Spammed'));
    await site.admin.act('/post-deletions', { filter: { ids: [spam.id] } });
    const headless = await start('Headless');
    await site.admin.reply(headless);
    await asker.api('DELETE', `/posts/${headless.firstPostId}`);
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [(await start('Locked')).id] } });
    await site.admin.startTopic(site.general, 'Notice', 'Hear ye.', { announcement: true });
    assert.deepEqual(titles(await unanswered()), ['Spammed', 'Open']);
  });

  test('Following has followed topics and categories, less what is muted or out of reach', async () => {
    const [reader, fruit] = [await site.member(), await site.category()];
    const following = async () => (await reader.get('/')).click('Following');
    assert.match((await following()).text, /Nothing here yet/);
    const own = await reader.startTopic(fruit, 'Own');
    const moved = await reader.startTopic(site.general, 'Moved');
    await reader.startTopic(site.general, 'Elsewhere');
    await site.admin.startTopic(site.general, 'Other');
    await site.admin.startTopic(fruit, 'Plums');
    const muted = await site.admin.startTopic(fruit, 'Muted');
    await reader.post(`/c/${fruit}/following`, { on: true });
    await reader.post(`/t/${muted.id}/following`, { level: 'muted' });
    const moveTo = await site.category('Vault', { private: true });
    await site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [moved.id] } });
    await site.admin.reply(own);
    assert.deepEqual(titles(await following()), ['Own', 'Plums', 'Elsewhere']);
  });
});

describe('categories', () => {
  const site = useForum();

  test('count the topics that have something new for this reader, as Unread does', async () => {
    const reader = await site.member();
    const [fruit, vault] = [await site.category('Fruit'), await site.category('Vault', { private: true })];
    const topics = [];
    for (const id of [site.general, fruit, fruit, fruit, vault]) topics.push(await site.admin.startTopic(id));
    await site.admin.reply(topics[1]);
    await reader.startTopic(fruit);
    await reader.post(`/t/${topics[2].id}/following`, { level: 'muted' });
    const news = async (path: string) => {
      const page = await reader.get(path);
      return page.texts('.top [href="/unread"], .rows:not(.topics) :is(.category, .new)');
    };
    for (const path of ['/', '/categories'])
      assert.deepEqual(await news(path), ['Unread 3', 'General', '1 new', 'Fruit', '2 new']);
    assert.deepEqual(await news('/unread'), ['Unread 3']);
    await reader.get(`/t/${topics[0].id}`);
    assert.deepEqual(await news('/'), ['Unread 2', 'General', 'Fruit', '2 new']);
  });

  test('are all on their own page, where the home page has twelve', async () => {
    for (let n = 0; n < 12; n++) await site.category();
    const home = await site.guest().get('/');
    assert.equal(home.$('.categories > li').length, 12);
    assert.equal((await home.click('All 14 categories')).$('.rows > li').length, 14);
  });
});

describe('dismissing an announcement', () => {
  const site = useForum();
  const announce = (title: string) => site.admin.startTopic(site.general, title, 'Hear ye.', { announcement: true });
  const shown = async (reader, path = '/') => (await reader.get(path)).texts('.announcements .title');

  test('hides it from that member’s lists, until they want it back or it is announced again', async () => {
    const [member, water] = [await site.member(), await announce('Water')];
    const category = await member.get(`/c/${site.general}`);
    assert.equal((await category.submit('Dismiss “Water”')).path, category.path);
    assert.deepEqual(
      [await shown(member), await shown(site.admin), await shown(site.guest())],
      [[], ['Water'], ['Water']],
    );
    const { dismissed_announcements } = JSON.parse((await member.get('/settings/data.json')).html);
    assert.deepEqual(
      dismissed_announcements.map((each) => each.topic_id),
      [water.id],
    );

    const archive = await (await member.get('/announcements')).submit('Show again');
    assert.deepEqual([archive.texts('main button'), await shown(member)], [[], ['Water']]);

    await (await member.get('/')).submit('Dismiss');
    await site.admin.act(`/topics/${water.id}/announcement`, { announced: false });
    await site.admin.act(`/topics/${water.id}/announcement`, { announced: true });
    assert.deepEqual(await shown(member), ['Water']);
  });

  test('makes room for one that did not fit', async () => {
    const member = await site.member();
    for (let n = 1; n <= 6; n++) await announce(`Notice ${n}`);
    await (await member.get('/')).submit('Dismiss “Notice 6”');
    assert.deepEqual(
      await shown(member),
      [5, 4, 3, 2, 1].map((n) => `Notice ${n}`),
    );
  });

  test('is refused for an ordinary topic', async () => {
    const { id } = await site.admin.startTopic(site.general);
    assert.equal((await site.admin.post(`/announcements/${id}/dismissal`, { on: true })).status, 404);
    assert.deepEqual(await site.db('dismissals').where({ topic_id: id }), []);
  });
});
