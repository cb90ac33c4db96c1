import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import sharp from 'sharp';
import { launchChromium, pageFor } from '../support/browser.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

describe('the composer', () => {
  const site = useForum();
  let browser;
  before(async () => {
    browser = await launchChromium();
  });
  after(() => browser.close());

  /** A member's page of a new topic, and the form that answers its one reply. */
  async function thread() {
    const topic = await site.admin.startTopic(site.general);
    const post = await site.admin.reply(topic, 'A sheet of clear roofing');
    const page = await pageFor(browser, site.url, await site.member());
    const requested = [];
    page.on('request', (request) => requested.push(request.url()));
    await page.goto(`${site.url}/t/${topic.id}`);
    const article = page.locator(`#p${post.id}`);
    const openForm = async () => {
      await article.getByRole('link', { name: 'Reply' }).click();
      await article.getByRole('group', { name: 'Formatting' }).waitFor();
    };
    return { page, article, area: article.locator('textarea'), openForm, requested };
  }

  test('it loads when wanted, quotes the selection in place, formats, previews, and sends on Ctrl+Enter', async () => {
    const { page, article, area, openForm, requested } = await thread();
    assert.ok(!requested.some((url) => url.includes('composer')));
    await article.locator('.prose p').selectText();
    await openForm();
    assert.equal(await area.inputValue(), '> A sheet of clear roofing\n\n');
    await article.getByRole('button', { name: 'Bold' }).click();
    await page.keyboard.type('Yes');
    await article.locator('.preview strong', { hasText: 'Yes' }).waitFor();
    await page.keyboard.press('Control+Enter');
    await page.getByText('Your reply is posted.').waitFor();
    assert.match(await page.locator('.branch .branch .prose').innerText(), /clear roofing\s+Yes/);
    assert.deepEqual(await page.evaluate(() => Object.keys(localStorage)), []);
  });

  test('it completes names', async () => {
    await Promise.all([site.member('wild garlic'), site.member('willow')]);
    const { page, article, area, openForm } = await thread();
    await openForm();
    await page.keyboard.type('Ask @wil');
    await article.getByRole('button', { name: 'wild garlic' }).waitFor();
    await page.keyboard.press('Enter');
    assert.equal(await area.inputValue(), 'Ask @"wild garlic" ');
  });

  test('a draft survives a reload and a failed request', async () => {
    const { page, article, area, openForm } = await thread();
    const url = page.url();
    await openForm();
    await area.fill('Half a thought');
    await page.reload();
    await article.getByText('Your draft is restored.').waitFor();
    await page.route('**/reply', (route) => route.abort());
    await Promise.all([
      page.waitForEvent('framenavigated'),
      article.getByRole('button', { name: 'Post reply' }).click(),
    ]);
    await page.goto(url);
    await article.getByText('Your draft is restored.').waitFor();
    assert.equal(await area.inputValue(), 'Half a thought');
  });

  test('an image comes by file field, paste or drop, and anything else is refused', async () => {
    const { page, article, area, openForm } = await thread();
    const png = await sharp({ create: { width: 40, height: 30, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    const images = (count) =>
      eventually(async () => (await area.inputValue()).split('/uploads/').length === count + 1, `${count} images`);
    await openForm();
    await article
      .getByLabel('Add an image')
      .setInputFiles({ name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('notes') });
    await article.getByText('not a JPEG').waitFor();
    await article.getByLabel('Add an image').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: png });
    await images(1);
    for (const [index, type] of ['paste', 'drop'].entries()) {
      await area.evaluate(
        (element, [type, bytes]) => {
          const data = new DataTransfer();
          data.items.add(new File([new Uint8Array(bytes)], 'b.png'));
          element.dispatchEvent(
            type === 'paste'
              ? new ClipboardEvent(type, { clipboardData: data })
              : new DragEvent(type, { dataTransfer: data }),
          );
        },
        [type, [...png]],
      );
      await images(index + 2);
    }
    await article.getByRole('button', { name: 'Post reply' }).click();
    await page.getByText('Your reply is posted.').waitFor();
    const widths = () => page.locator('.prose img').evaluateAll((all) => all.map((image) => image.naturalWidth));
    await eventually(async () => String(await widths()) === '40,40,40', 'the images to load');
  });
});
