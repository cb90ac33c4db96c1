import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { launchChromium, pageFor } from '../support/browser.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';
import { branches, grow } from '../support/trees.ts';

describe('a long topic in the browser', () => {
  after(() => browser.close());
  const site = useForum();
  let browser;
  let old;
  let path;
  before(async () => {
    browser = await launchChromium();
    old = await grow(site, branches([20, 150, 350, 179]));
    path = `${site.url}/t/${old[0].topic_id}/a-topic`;
  });

  const at = (page, post) => page.locator(`#p${post.id}`);
  const topOf = async (page, post) => Math.round((await at(page, post).boundingBox()).y);
  const reaches = (page, post) => page.locator(`#p${post.id}:focus`).waitFor();
  const add = async (...parents) => (await grow(site, parents, { posts: old })).slice(-parents.length);
  const unreadOf = async (member) => (await member.get('/unread')).texts('.topics .badge.new')[0];
  const unreadIs = (member, text) => eventually(async () => (await unreadOf(member)) === text, `“${text}”`, 10_000);

  test('a member returns, walks the new posts, likes one and answers another without losing the place', async () => {
    const member = await site.member();
    const [near, middle, far] = await add(1, 100, 690);
    const page = await pageFor(browser, site.url, member);
    await page.goto(site.url);
    await page.getByRole('link', { name: 'A topic' }).first().click();
    await reaches(page, near);
    await unreadIs(member, '2 new');
    let loads = 0;
    page.on('load', () => loads++);

    const top = await topOf(page, near);
    await at(page, near).getByRole('button', { name: 'Like' }).click();
    await at(page, near).getByRole('button', { name: 'Like, 1', pressed: true }).waitFor();
    await page.getByRole('button', { name: 'Follow' }).click();
    await page.getByRole('button', { name: 'Unfollow' }).waitFor();
    assert.equal(await topOf(page, near), top);

    await page.getByRole('link', { name: 'Next new (2)' }).click();
    await reaches(page, middle);
    await unreadIs(member, '1 new');
    await page.keyboard.press('r');
    await at(page, middle).locator('form textarea:focus').fill('Just so');
    await page.keyboard.press('Control+Enter');
    await page.locator(`#p${middle.id} + details .post:focus`, { hasText: 'Just so' }).waitFor();
    assert.deepEqual([await topOf(page, middle), await page.locator('.fresh').count(), loads], [top, 2, 0]);

    await page.keyboard.press('n');
    await reaches(page, far);
    assert.match(page.url(), /page=\d/);
    await unreadIs(member, undefined);
    await page.keyboard.press('n');
    await page.getByText('There are no more new posts.').waitFor();
    await page.goBack();
    await at(page, middle).and(page.locator('.fresh')).waitFor();
    await page.getByText('Just so').waitFor();
    assert.equal(await unreadOf(member), undefined);
  });

  test('without the script, the links walk them and the page counts as read', async () => {
    const member = await site.member();
    const [near, far] = await add(2, 600);
    const page = await pageFor(browser, site.url, member, { javaScriptEnabled: false });
    await page.goto(`${site.url}/unread/${old[0].topic_id}`);
    await at(page, near).getByRole('button', { name: 'Like' }).click();
    await page.getByText('Liked.').waitFor();
    await at(page, near).getByRole('link', { name: 'Next new' }).click();
    await page.locator(`#p${far.id}.fresh:target`).waitFor();
    assert.equal(await unreadOf(member), undefined);
  });

  test('a fold is remembered, keeps its new posts unread, and opens for a link into it', async () => {
    const member = await site.member();
    const page = await pageFor(browser, site.url, member);
    await page.goto(path);
    const fold = page.locator(`#p${old[1].id} + details > summary`);
    await fold.click({ position: { x: 14, y: 14 } });
    await at(page, old[2]).waitFor({ state: 'hidden' });
    await page.waitForFunction(() => localStorage.length === 1);
    const [hidden] = await add(1);
    await page.reload();
    await fold.getByText('1 new').waitFor();
    assert.equal(await at(page, hidden).isVisible(), false);
    await page.locator('.unreached').waitFor({ state: 'attached' });
    await unreadIs(member, '1 new');
    await page.goto(site.url);
    await page.goto(`${site.url}/p/${hidden.id}`);
    await reaches(page, hidden);
  });

  test('keys move about, are listed, and can be turned off, and a menu gives the focus back', async () => {
    const page = await pageFor(browser, site.url);
    await page.goto(`${path}#p${old[1].id}`);
    await reaches(page, old[1]);
    for (const [key, post] of [
      ['j', old[2]],
      ['p', old[1]],
      ['k', old[0]],
    ]) {
      await page.keyboard.press(key);
      await reaches(page, post);
    }
    await page.getByLabel('More for this topic').click();
    await page.keyboard.press('Tab');
    await page.keyboard.press('Escape');
    await page.locator('.menu:not([open]) > summary:focus').waitFor();
    await page.keyboard.press('?');
    await page.getByRole('dialog').getByLabel('Use these keys').uncheck();
    await page.keyboard.press('Escape');
    await page.keyboard.press('j');
    await page.locator('summary:focus').waitFor();
  });

  test('an address from when pages held 20 posts ends on its post', async () => {
    const page = await pageFor(browser, site.url);
    await page.goto(`${path}?page=9#p${old[165].id}`);
    await reaches(page, old[165]);
  });

  test('replies that arrive are offered without moving the text, and those of other pages lead there', async () => {
    const page = await pageFor(browser, site.url);
    await page.clock.install();
    await page.goto(`${path}#p${old[100].id}`);
    await reaches(page, old[100]);
    const top = await topOf(page, old[100]);
    const [above, elsewhere] = await add(3, 650);
    await page.clock.fastForward(10_000);
    const offer = (count) => page.getByRole('button', { name: `Show new replies (${count})` });
    await offer(2).waitFor();
    assert.equal(await topOf(page, old[100]), top);
    await offer(2).click();
    await page.locator(`#p${old[3].id} + details > .branch > #p${above.id}.fresh:focus`).waitFor();
    await offer(1).click();
    await reaches(page, elsewhere);
  });
});
