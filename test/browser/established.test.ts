import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { after, before, describe, test } from 'node:test';
import { launchChromium, pageFor } from '../support/browser.ts';
import { useForum } from '../support/forum.ts';

describe('what an established community has, on a phone', () => {
  const site = useForum();
  const PHONE = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true };
  let browser;
  before(async () => {
    browser = await launchChromium();
  });
  after(() => browser.close());

  test('two members use sub-categories, a poll, a file, an answer, a bookmark, the list of members and a conversation', async () => {
    const heading = await site.category('Growing', { heading: true });
    const vegetables = await site.category('Vegetables', { parentId: heading });
    await site.category('Beans', { parentId: vegetables, takesAnswers: true, template: 'Soil:' });
    await site.category('Peas', { parentId: vegetables, template: 'Variety:' });
    const [asker, helper] = [
      await pageFor(browser, site.url, await site.member('sorrel'), PHONE),
      await pageFor(browser, site.url, await site.member('tansy'), PHONE),
    ];
    const faults = [];
    for (const page of [asker, helper]) {
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('load', async () => {
        if (await page.evaluate(() => document.documentElement.scrollWidth > 375).catch(() => false))
          faults.push(`${page.url()} is too wide`);
      });
    }
    const tap = (page, role, name) => page.getByRole(role, { name, exact: true }).first().tap();

    await asker.goto(`${site.url}/categories`);
    await tap(asker, 'link', 'Peas');
    await tap(asker, 'link', 'New topic');
    await asker.locator('.enhanced').waitFor();
    const text = asker.locator('[name=body]');
    assert.equal(await text.inputValue(), 'Variety:');
    await asker.getByLabel('Category').selectOption({ label: 'Growing › Vegetables › Beans' });
    await asker.waitForFunction(() => document.querySelector('[name=body]').value === 'Soil:');
    await asker.getByLabel('Title').fill('Yellow leaves');
    await text.fill('Soil: clay');
    await asker.getByText('Add a poll').tap();
    await asker.getByLabel('Question').fill('What is it?');
    await asker.getByLabel('Options', { exact: true }).fill('Blight\nToo wet\nToo cold');
    await asker.getByLabel('Voters can choose several options').check();
    await asker.reload();
    await asker.getByText('Your draft is restored.').waitFor();
    assert.equal(await asker.getByLabel('Question').inputValue(), 'What is it?');

    const bytes = randomBytes(600_000);
    const network = await asker.context().newCDPSession(asker);
    await network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput: 400_000,
    });
    await asker
      .locator('[name=image]')
      .setInputFiles({ name: '土壌_report.pdf', mimeType: 'application/pdf', buffer: bytes });
    await asker.waitForFunction(() => document.querySelector('.composer progress:not([hidden])')?.value > 0);
    await asker.locator('.chip', { hasText: '土壌_report.pdf' }).waitFor();
    await tap(asker, 'button', 'Start topic');
    await asker.locator('.poll').waitFor();

    await helper.goto(`${site.url}/c/${heading}`);
    await tap(helper, 'link', 'Yellow leaves');
    await helper.getByText('(586 KB)').waitFor();
    const [download] = await Promise.all([helper.waitForEvent('download'), tap(helper, 'link', '土壌_report.pdf')]);
    assert.ok(bytes.equals(await readFile(await download.path())));
    await helper.evaluate(() => Object.assign(window, { stayed: true }));
    for (const option of ['Too wet', 'Too cold']) await helper.getByLabel(option).check();
    await tap(helper, 'button', 'Vote');
    await helper.getByRole('button', { name: 'Change vote' }).waitFor();
    assert.deepEqual(await helper.locator('.option .meta').allInnerTexts(), ['0 · 0%', '1 · 100%', '1 · 100%']);
    await helper.locator('.post .menu summary').first().tap();
    await tap(helper, 'button', 'Bookmark');
    await helper.getByText('Bookmarked.').waitFor();
    await helper.locator('#reply textarea').fill('Dig in some grit.');
    await helper.locator('#reply .primary').tap();
    await helper.locator('.tree .post').waitFor();
    assert.ok(await helper.evaluate(() => window.stayed));

    await asker.reload();
    await asker.locator('.post .menu summary').first().tap();
    await tap(asker, 'link', 'Edit');
    await asker.locator('.editing [name=body]').press('s');
    await tap(asker, 'button', 'Save changes');
    await asker.locator('.editing').waitFor({ state: 'detached' });
    await asker.locator('.post.card').getByText('edited').waitFor();
    assert.equal(await asker.locator('.poll').count(), 1);
    await tap(asker, 'button', 'Accept as answer');
    assert.match(await asker.locator('.answer').innerText(), /Dig in some grit/);
    await tap(asker, 'link', 'Members');
    await asker.getByRole('searchbox', { name: 'Find a member' }).fill('tan');
    await tap(asker, 'button', 'Find');
    await asker.waitForURL(/q=tan/);
    await tap(asker, 'link', 'tansy');
    await tap(asker, 'link', 'Send a message');
    await asker.getByLabel('Title').fill('Thank you');
    await asker.locator('[name=body]').fill('It worked.');
    await tap(asker, 'button', 'Send');
    await asker.getByText('Your message was sent.').waitFor();
    assert.equal(await asker.locator('[name=body]').inputValue(), '');

    await helper.locator('.account summary').tap();
    await tap(helper, 'link', 'Bookmarks');
    await helper.getByText(/Soil: clay/).waitFor();
    await tap(helper, 'link', 'Conversations 1');
    await tap(helper, 'link', 'Thank you');
    await helper.locator('.enhanced [name=body]').fill('Glad to hear it.');
    await tap(helper, 'button', 'Send');
    await helper.getByText('Your message was sent.').waitFor();
    assert.deepEqual(await helper.locator('.post .prose').allInnerTexts(), ['It worked.', 'Glad to hear it.']);
    assert.deepEqual(faults, []);
  });
});
