import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load } from 'cheerio/slim';
import { DAY } from '../../src/forum/time.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

describe('announcements, pages, tags and feeds', () => {
  const site = useForum();
  const standing = async (path = '/') => (await site.guest().get(path)).texts('.announcements .title');
  const announce = (title, more = {}) =>
    site.admin.startTopic(site.general, title, 'Text', { announcement: true, ...more });
  const iso = (offset) => new Date(Date.now() + offset).toISOString();

  test('an announcement stands above every listing until it is taken down', async () => {
    const other = await site.category();
    await (await site.admin.get('/new?announcement=1')).submit('Start topic', {
      title: 'Water off',
      body: 'Text',
      summary: 'Until March',
    });
    assert.deepEqual([await standing(), await standing(`/c/${other}`)], [['Water off'], ['Water off']]);
    assert.match((await site.guest().get('/')).text, /Until March/);
    await (await site.admin.get('/mod/announcements')).submit('Take down');
    assert.deepEqual(await standing(), []);
    assert.deepEqual((await site.guest().get('/announcements')).texts('.headline'), ['Water off']);
  });

  test('one with a future date appears by itself, and goes at its end', async (t) => {
    const topic = await announce('Open day', { publishAt: iso(DAY), endsAt: iso(2 * DAY) });
    assert.deepEqual([await standing(), (await site.guest().get(`/t/${topic.id}`)).status], [[], 404]);
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 1.5 * DAY });
    await eventually(async () => (await standing()).includes('Open day'), 'the announcement');
    t.mock.timers.tick(DAY);
    assert.deepEqual(await standing(), []);
    t.mock.timers.reset();
    await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
  });

  test('the home page shows the five latest, and the archive all by date', async () => {
    for (const days of [3, 1, 6, 2, 5, 4]) await announce(`${days} days ago`, { publishAt: iso(-days * DAY) });
    const inOrder = [1, 2, 3, 4, 5, 6].map((days) => `${days} days ago`);
    assert.deepEqual(await standing(), inOrder.slice(0, 5));
    assert.deepEqual((await site.guest().get('/announcements')).texts('.headline'), ['Water off', ...inOrder]);
  });

  test('an admin writes a page, chooses the footer, and sees who changed it', async () => {
    await (await site.admin.get('/mod/pages/new')).submit('Save page', {
      title: 'Rules',
      slug: 'Rules',
      body: '# Be kind',
    });
    assert.deepEqual((await (await site.guest().get('/')).click('Rules')).texts('.prose h2'), ['Be kind']);
    const list = await site.admin.get('/mod/pages');
    assert.match(list.text, /Rules\s*Yes quince, just now/);
    await (await list.click('Edit Rules')).submit('Save page', { inFooter: false });
    assert.ok(!(await site.guest().get('/')).texts('footer a').includes('Rules'));
  });

  test('tags have pages; staff rename, merge and delete them, and topics stay', async () => {
    const member = await site.member();
    await member.startTopic(site.general, 'One', 'x', { tags: ['Tomatoes', 'C++'] });
    await member.startTopic(site.general, 'Two', 'x', { tags: ['tomato', 'tomatoes'] });
    await member.startTopic(site.general, 'Three', 'x', { tags: ['tomato'] });
    const tags = async () => Object.fromEntries((await member.all('/tags')).map((tag) => [tag.name, tag.topicCount]));
    assert.deepEqual((await (await member.get('/tags')).click('c++')).texts('.topics .title'), ['One']);

    const page = await site.admin.get('/mod/tags');
    const merged = await page.submit('Rename', { to: 'Tomatoes' }, 'form:has([value=tomato])');
    assert.deepEqual(await tags(), { tomatoes: 3, 'c++': 1 });
    await merged.submit('Undo');
    await page.submit('Delete', {}, 'form:has([value="c++"])');
    assert.deepEqual(await tags(), { tomato: 2, tomatoes: 2 });
    assert.deepEqual((await member.get('/search?tag=tomatoes')).texts('.rows .title'), ['Two', 'One']);
  });

  test('the search page highlights and links to the post in its thread', async () => {
    const post = await site.admin.reply(await site.admin.startTopic(site.general, 'Drinks'), 'At the café, later');
    const results = await (await site.guest().get('/search')).submit('Search', { q: 'cafe' }, 'main');
    assert.deepEqual(results.texts('mark'), ['café']);
    assert.match((await results.click('Drinks')).path, new RegExp(`/drinks#p${post.id}$`));
  });

  test('feeds, the sitemap and meta tags name a topic by its public address, with its text as text', async () => {
    const topic = await site.admin.startTopic(
      site.general,
      'A <b> & "c" \uffff',
      'See [this](https://example.org) and @quince',
    );
    const address = `${site.url}/t/${topic.id}/a-b-c`;
    for (const path of ['', `/c/${site.general}`, `/t/${topic.id}`]) {
      const entry = load((await site.guest().get(`${path}/feed.atom`)).html, { xml: true })('entry').first();
      assert.equal(entry.find('title').text(), 'A <b> & "c" ');
      assert.ok(entry.find('content').text().includes(`href="${site.url}/u/~${site.admin.id}"`));
    }
    assert.ok((await site.guest().get('/sitemap.xml')).texts('loc').includes(address));
    assert.ok((await site.guest().get('/robots.txt')).html.includes(`Sitemap: ${site.url}/sitemap.xml`));
    const { $ } = await site.guest().get(`/t/${topic.id}/outdated`);
    assert.deepEqual(
      [$('[rel=canonical]').attr('href'), $('[property="og:description"]').attr('content'), $('.prose a').attr('rel')],
      [address, 'See this and @quince', 'nofollow ugc'],
    );
  });
});
