import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { load } from 'cheerio/slim';
import { useForum } from '../support/forum.ts';
import { crawl, guesses, isHtml } from './crawler.ts';
import { liveMarkupIn, MARKDOWN, MARKUP, type Planted, plantMarkup } from './markup.ts';

describe('markup in every field', () => {
  const forum = useForum();
  let planted: Planted;
  before(async () => {
    planted = await plantMarkup(forum);
  });

  it('would be noticed in text, in attributes and in a text area', () => {
    for (const page of ['<p>_</p>', '<p title="_">', "<p title='_'>", '<textarea>_</textarea>', '<title>_</title>'])
      assert.notDeepEqual(liveMarkupIn(page.replace('_', MARKUP)), [], page);
  });

  for (const reader of ['guest', 'writer', 'admin']) {
    it(`reaches the ${reader} as text, on every page and in every feed`, async () => {
      const fetched = await crawl(planted.readers[reader], [...planted.echoes, ...(await guesses(forum))]);
      const pages = fetched.filter(isHtml);
      for (const { path, text } of pages) assert.deepEqual(liveMarkupIn(text), [], path);
      assert.ok(pages.some(({ text }) => load(text)('.prose').text().includes(MARKUP)));

      const feeds = fetched.filter(({ path, status }) => path.endsWith('.atom') && status === 200);
      assert.ok(feeds.length > 0);
      for (const { path, text } of feeds) {
        const $ = load(text, { xml: true });
        assert.deepEqual([...liveMarkupIn(text), ...liveMarkupIn($('[type=html]').text())], [], path);
      }
    });
  }

  it('stays text in the HTML that the API and the preview give', async () => {
    const { writer } = planted.readers;
    const preview = JSON.parse((await writer.post('/preview', { body: MARKDOWN })).html);
    const posts = await writer.all(`/topics/${planted.topic.id}/posts`);
    const html = [preview, ...posts, ...(await forum.admin.all('/mod/queue'))].map((each) => each.html).join('');
    assert.match(html, /&lt;script&gt;/);
    assert.deepEqual(liveMarkupIn(html), []);
  });
});
