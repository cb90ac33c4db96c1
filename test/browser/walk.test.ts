import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { launchChromium, pageFor } from '../support/browser.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

for (const javaScriptEnabled of [true, false]) {
  describe(`a day at the forum, with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, () => {
    after(() => browser.close());
    const site = useForum();
    let browser;
    let deepest;
    const open = async (person?) => {
      const page = await pageFor(browser, site.url, person, { javaScriptEnabled });
      await page.goto(site.url);
      return page;
    };
    const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
    const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();

    before(async () => {
      browser = await launchChromium();
      const topic = await site.admin.startTopic(site.general, 'Blight on the tomatoes');
      for (let depth = 1; depth <= 11; depth++) deepest = await site.admin.reply(topic, `Level ${depth}`, deepest?.id);
    });

    test('a newcomer registers, replies deep in a thread, and folds the branch', async () => {
      const page = await open();
      await follow(page, 'Blight on the tomatoes');
      await follow(page, 'Register');
      await page.getByLabel('Name').fill('fennel');
      await page.getByLabel('Email address').fill('fennel@example.org');
      await page.getByLabel('Password').fill(PASSWORD);
      await press(page, 'Create account');

      await follow(page.locator(`#p${deepest.id}`), 'Reply');
      const form = page.locator(`form[action="/p/${deepest.id}/reply"]`);
      await form.locator('textarea').fill('The darn spores need wet leaves.');
      await form.getByRole('button', { name: 'Post reply' }).dblclick();
      const reply = page.locator(`#p${deepest.id} + details .post`);
      await page.getByText('Your reply is posted.').waitFor();
      assert.match(await reply.innerText(), /fennel.*to quince.*darn spores/s);

      await page
        .locator('.branch > details > summary')
        .first()
        .click({ position: { x: 14, y: 14 } });
      assert.equal(await reply.isVisible(), false);
      await page.locator('summary').getByText('11 replies').click();
      assert.equal(await reply.isVisible(), true);
    });

    test('a moderator bans a word, deletes all topics, and undoes that', async () => {
      const page = await open(await site.member('sorrel', 'moderator'));
      await follow(page, 'Console');
      await follow(page, 'Banned words');
      await page.getByLabel('Word or phrase').fill('darn');
      await press(page, 'Add rule');
      await page.getByText('is in force').waitFor();
      const reader = await open();
      await follow(reader, 'Blight on the tomatoes');
      await reader.getByText('The XXXX spores').waitFor();

      await follow(page, 'Topics');
      await follow(page, 'Delete all topics…');
      await page.getByLabel('to confirm').fill('delete all topics');
      await press(page, 'Delete 1 topic');
      await page.getByText('Deleted 1 topic.').waitFor();
      assert.equal((await reader.reload()).status(), 404);
      await press(page, 'Undo');
      await page.getByText('Undone.').waitFor();
      await reader.reload();
      assert.equal(await reader.locator('.post').count(), 13);
    });

    test('an admin’s announcement shows on the home page', async () => {
      const page = await open(site.admin);
      await follow(page, 'New topic');
      await page.getByLabel('Title').fill('The water is off');
      await page.getByLabel('Make it an announcement').check();
      await page.getByLabel('Summary').fill('Until March.');
      await page.getByLabel('Text').fill('The mains are drained for the frost.');
      await press(page, 'Start topic');
      await page.getByText('Your topic is posted.').waitFor();
      assert.match(await (await open()).locator('.announcements').innerText(), /The water is off\s+Until March/);
    });
  });
}
