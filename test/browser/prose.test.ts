import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import axe from 'axe-core';
import { animation, picture, sendImage } from '../security/pictures.ts';
import { launchChromium, pageFor } from '../support/browser.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

const CODE = '```js\n// Sow thinly\nfunction sow(rows = 3) {\n  return "peas".repeat(rows);\n}\n```';

describe('what a post can hold, in Chromium', () => {
  const site = useForum();
  let browser;
  let topic;
  before(async () => {
    browser = await launchChromium();
    const addressOf = async (image: Blob) => (await (await sendImage(site.admin, image)).json()).url;
    const [moving, tall] = [await addressOf(await animation('gif')), await addressOf(await picture(1080, 9000))];
    const body = `@quince :tada: www.example.org\n\n${CODE}\n\n![](${moving})\n\n![A long page](${tall})`;
    topic = await site.admin.startTopic(site.general, 'Look', body);
    await site.admin.post('/mod/pages/new', { title: 'Rules', slug: 'rules', body: `# Fees\n${CODE}` });
  });
  after(() => browser?.close());

  test('it passes axe in light and dark, with a colour for each kind of token', async () => {
    for (const colorScheme of ['light', 'dark']) {
      const page = await pageFor(browser, site.url, null, { colorScheme });
      for (const path of [`/t/${topic.id}`, '/pages/rules']) {
        await page.goto(site.url + path);
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate(() => axe.run('.prose'));
        assert.deepEqual(violations, []);
        const colours = await page.$$eval('pre span', (spans) => spans.map((span) => getComputedStyle(span).color));
        assert.equal(new Set(colours).size, 5);
      }
    }
  });

  test('an animation stands still for a reader who asks for less motion', async () => {
    for (const reducedMotion of ['reduce', 'no-preference']) {
      const page = await pageFor(browser, site.url, null, { reducedMotion });
      await page.goto(`${site.url}/t/${topic.id}`);
      const loaded = await page.$eval('picture img', (image) => image.decode().then(() => image.currentSrc));
      assert.equal(loaded.endsWith('?still=1'), reducedMotion === 'reduce');
    }
  });

  test('a tall image fills the width of a phone, has its room before it loads, and opens without the script', async () => {
    const options = { viewport: { width: 360, height: 740 }, javaScriptEnabled: false };
    const page = await pageFor(browser, site.url, null, options);
    await page.route('**/uploads/*', () => {});
    await page.goto(`${site.url}/t/${topic.id}`, { waitUntil: 'commit' });
    await page.waitForLoadState('domcontentloaded');
    const image = page.getByAltText('A long page');
    await eventually(async () => (await image.boundingBox()).width < 360, 'the style sheet');
    const { width, height } = await image.boundingBox();
    assert.ok(width > 270 && Math.abs(height / width - 9000 / 1080) < 0.1, `${width} × ${height}`);
    await page.unrouteAll({ behavior: 'ignoreErrors' });
    await image.click();
    await page.waitForURL(/\/uploads\/\w+\.webp$/);
  });
});
