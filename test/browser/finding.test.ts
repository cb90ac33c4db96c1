import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { launchChromium, pageFor } from '../support/browser.ts';
import { useForum } from '../support/forum.ts';

describe('the header, without JavaScript', () => {
  after(() => browser.close());
  const site = useForum();
  let browser;
  let topic;
  before(async () => {
    browser = await launchChromium();
    topic = await site.admin.startTopic(site.general, 'Blight', 'On the tomato.');
    const neighbour = await site.member();
    await neighbour.startTopic(site.general, 'Soup', 'Of tomato.');
    await neighbour.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Gloomy' });
  });

  test('on a phone, categories, search and the inbox are one tap away, and a fingertip in size', async () => {
    const viewport = { width: 360, height: 740 };
    const page = await pageFor(browser, site.url, site.admin, { viewport, javaScriptEnabled: false });
    for (const name of ['Categories', 'Search', 'Inbox']) {
      await page.goto(`${site.url}/t/${topic.id}`);
      await page.locator('.top').getByRole('link', { name }).click();
      assert.equal(await page.locator('h1').textContent(), name);
    }
    const guest = await pageFor(browser, site.url, undefined, { viewport, javaScriptEnabled: false });
    for (const each of [page, guest]) {
      await each.goto(site.url);
      assert.ok((await each.locator('.top').boundingBox()).height < 110, 'two rows');
      for (const control of await each.locator('.top :is(a, summary):visible, .tabs a').all()) {
        const { width, height } = await control.boundingBox();
        assert.ok(Math.min(width, height) >= 44, `${await control.textContent()} is ${width} by ${height}`);
      }
    }
  });

  test('on a wide screen, Enter searches everywhere or the open topic', async () => {
    const page = await pageFor(browser, site.url, undefined, { javaScriptEnabled: false });
    for (const [label, titles] of [
      ['Everywhere', ['Soup', 'Blight']],
      ['This topic', ['Blight']],
    ]) {
      await page.goto(`${site.url}/t/${topic.id}`);
      await page.getByLabel('Where to search').selectOption({ label });
      await page.getByRole('searchbox').fill('tomato');
      await page.keyboard.press('Enter');
      await page.waitForURL(/search/);
      assert.deepEqual(await page.locator('.rows .title').allTextContents(), titles);
    }
  });
});
