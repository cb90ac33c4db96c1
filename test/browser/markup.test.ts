import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import type { Browser } from 'playwright-core';
import { crawl, guesses, isHtml } from '../security/crawler.ts';
import { MARKDOWN, MARKUP, type Planted, plantMarkup } from '../security/markup.ts';
import { launchChromium, pageFor } from '../support/browser.ts';
import { useForum } from '../support/forum.ts';

/** The planted scripts set `zq`, and the planted elements carry it. */
function signsOfLife(page) {
  return page.evaluate(() => [
    ...('zq' in window ? ['a script ran'] : []),
    ...[...document.querySelectorAll('[zq], [href^="javascript:" i], [href^="data:" i]')].map((each) => each.outerHTML),
  ]);
}

describe('planted markup in Chromium', () => {
  const forum = useForum();
  let browser: Browser;
  let planted: Planted;
  before(async () => {
    browser = await launchChromium();
    planted = await plantMarkup(forum);
  });
  after(() => browser?.close());

  // The policy would stop scripts that slipped through, and so hide a fault in the escaping.
  const unprotectedPage = (reader: string) => pageFor(browser, forum.url, planted.readers[reader], { bypassCSP: true });

  const inject = async (page) => {
    await page.goto(forum.url);
    await page.evaluate((markup) => {
      document.body.insertAdjacentHTML('beforeend', markup);
      return new Promise((resolve) => document.querySelector('[onerror]').addEventListener('error', resolve));
    }, MARKUP);
  };

  it('would run if it were not escaped', async () => {
    const page = await unprotectedPage('guest');
    await inject(page);
    assert.ok((await signsOfLife(page)).includes('a script ran'));
  });

  it('would still be stopped by the Content-Security-Policy', async () => {
    const page = await pageFor(browser, forum.url);
    await inject(page);
    assert.ok(!(await signsOfLife(page)).includes('a script ran'));
  });

  for (const reader of ['guest', 'writer', 'admin']) {
    it(`neither runs nor becomes an element on any page that the ${reader} reaches`, async () => {
      const fetched = await crawl(planted.readers[reader], [...planted.echoes, ...(await guesses(forum))]);
      const paths = fetched
        .filter((each) => isHtml(each) && (each.status < 300 || planted.echoes.includes(each.path)))
        .map(({ path }) => path);
      assert.equal(paths.includes('/mod/queue'), reader === 'admin');
      const page = await unprotectedPage(reader);
      for (const path of paths) {
        await page.goto(forum.url + path);
        assert.deepEqual(await signsOfLife(page), [], path);
      }
    });
  }

  it('stays text in the composer’s preview', async () => {
    const page = await unprotectedPage('writer');
    await page.goto(`${forum.url}/new`);
    await page.locator('textarea[name=body]').fill(MARKDOWN);
    await page.getByRole('toolbar').waitFor();
    await page.getByRole('button', { name: 'Preview' }).click();
    await page.locator('.preview table').waitFor();
    assert.deepEqual(await signsOfLife(page), []);
  });
});
