import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import axe from 'axe-core';
import { launchChromium, pageFor } from '../support/browser.ts';
import { useForum } from '../support/forum.ts';
import { populate } from '../support/populated.ts';
import { branches, chain, grow } from '../support/trees.ts';

const STANDARDS = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];

describe('every kind of page', () => {
  after(() => browser.close());
  const site = useForum();
  let browser;
  let people;
  let paths;

  before(async () => {
    browser = await launchChromium();
    people = { guest: undefined, member: await site.member('W'.repeat(30)), admin: site.admin };
    paths = await populate(site, people.member);
  });

  const sideways = (page) =>
    page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

  async function faultsOf(page, name) {
    const faults = [];
    const check = async (look, options) => {
      const { violations } = await page.evaluate(
        (runOnly) => axe.run({ runOnly, resultTypes: ['violations'] }),
        options,
      );
      faults.push(...violations.map(({ id, nodes }) => `${name}, ${look}: ${id} at ${nodes[0].target}`));
    };
    await page.evaluate(axe.source);
    await page.setViewportSize({ width: 1200, height: 900 });
    await page.emulateMedia({ colorScheme: 'light' });
    await check('light at desktop width', STANDARDS);
    await page.setViewportSize({ width: 360, height: 740 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await check('dark at phone width', STANDARDS);
    if ((await sideways(page)) > 0) faults.push(`${name} scrolls sideways`);
    const cramped = await page.evaluate(() => {
      const tables = [...document.querySelectorAll('.console .card > .table-scroll')];
      const controls = [...document.querySelectorAll('.console main :is(button, .button, select)')];
      return [
        ...tables.filter((table) => table.scrollWidth > table.clientWidth),
        ...controls.filter((control) => control.offsetHeight > 0 && control.offsetHeight < 44),
      ].map((element) => element.outerHTML.slice(0, 80));
    });
    faults.push(...cramped.map((html) => `${name} is cramped on a phone at ${html}`));
    return faults;
  }

  for (const reader of ['guest', 'member', 'admin']) {
    test(`passes axe in light and dark, and fits 360 px, for a ${reader}`, async () => {
      const page = await pageFor(browser, site.url, people[reader]);
      const faults = [];
      for (const path of paths[reader]) {
        assert.equal((await page.goto(site.url + path)).status(), path === '/nowhere' ? 404 : 200, path);
        faults.push(...(await faultsOf(page, path)));
      }
      assert.deepEqual(faults, []);
    });
  }

  test('a refused form and a pale accent colour pass too', async () => {
    await site.settings({ accent: '#ffe600' });
    const page = await pageFor(browser, site.url, people.member);
    await page.goto(`${site.url}/new`);
    await page.getByLabel('Title').fill(' ');
    await page.getByLabel('Text').fill('Kept');
    await page.getByRole('button', { name: 'Start topic' }).click();
    await page.locator('#title-error').waitFor();
    const faults = await faultsOf(page, 'a refused form');
    await page.goto(site.url);
    assert.deepEqual([...faults, ...(await faultsOf(page, 'the home page'))], []);
  });

  test('so do the pages of a long topic, with new posts, a fold, the composer and the list of keys', async () => {
    const posts = await grow(site, [...branches([3, 12]), 0, ...chain(200, 16)]);
    const page = await pageFor(browser, site.url, people.member);
    await page.goto(`${site.url}/t/${posts[0].topic_id}?page=2`);
    const faults = await faultsOf(page, 'a later page');
    await page.goto(`${site.url}/p/${posts[4].id}/branch`);
    await page.locator(`#p${posts[5].id} + details > summary`).click();
    await page.locator(`#p${posts[4].id}`).getByRole('link', { name: 'Reply' }).click();
    await page.locator('form textarea:focus').fill('Ask @qui');
    await page.locator('.chosen').waitFor();
    await page.evaluate(() => scrollTo(0, 0));
    faults.push(...(await faultsOf(page, 'a branch')));
    await page.locator('.brand').press('?');
    assert.deepEqual([...faults, ...(await faultsOf(page, 'the keys'))], []);
  });

  test('a thread 30 levels deep keeps its text wide on a phone, with the composer open', async () => {
    const topic = await site.admin.startTopic(site.general);
    const deep = [];
    for (let depth = 1; depth <= 30; depth++)
      deep.push(await people.member.reply(topic, `Level ${depth}`, deep.at(-1)?.id));
    const page = await pageFor(browser, site.url, site.admin, { viewport: { width: 360, height: 740 } });
    for (const { id } of [deep[18], deep[29]]) {
      await page.goto(`${site.url}/p/${id}`);
      const post = page.locator(`#p${id}`);
      await post.getByRole('link', { name: 'Reply' }).click();
      await post.getByRole('button', { name: 'Bold' }).waitFor();
      await post.getByLabel('More').click();
      assert.ok((await post.locator('> .prose').boundingBox()).width >= 250);
      assert.equal(await post.locator('.answers').isVisible(), true);
      assert.equal(await sideways(page), 0);
    }
  });
});
