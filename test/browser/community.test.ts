import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { launchChromium, pageFor } from '../support/browser.ts';
import { PASSWORD, useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

describe('what members come back for, without JavaScript', () => {
  const smtp = useSmtp();
  after(() => browser.close());
  const site = useForum(() => ({ SMTP_URL: smtp.url }));
  let browser;
  let member;
  let admin;
  const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
  const follow = (page, name) => page.getByRole('link', { name }).first().click();
  const sees = (page, text) => page.getByText(text).first().waitFor();
  const fill = async (page, fields) => {
    for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(value);
  };
  const mailedLink = async () => /http\S+/.exec((await smtp.next('fennel@example.org')).text)[0];

  before(async () => {
    browser = await launchChromium();
    [member, admin] = await Promise.all(
      [undefined, site.admin].map((person) => pageFor(browser, site.url, person, { javaScriptEnabled: false })),
    );
    await Promise.all([member.goto(site.url), admin.goto(`${site.url}/mod`)]);
  });

  test('an admin sets a question and writes the rules', async () => {
    await follow(admin, 'Settings');
    await fill(admin, { 'A question to keep bots out': 'What grows on oaks?', 'Its answers': 'acorns' });
    await press(admin, 'Save settings');
    await sees(admin, 'The settings are saved');
    await follow(admin, 'Pages');
    await follow(admin, 'New page');
    await fill(admin, { Title: 'House rules', Address: 'rules', Text: 'Be **kind**.' });
    await press(admin, 'Save page');
    await sees(admin, 'The page is saved');
    await member.reload();
    await follow(member, 'House rules');
    assert.equal(await member.locator('.prose strong').innerText(), 'kind');
  });

  test('a newcomer answers it, confirms their address, and fills in a profile', async () => {
    await follow(member, 'Register');
    await fill(member, {
      Name: 'fennel',
      'Email address': 'fennel@example.org',
      Password: PASSWORD,
      'What grows on oaks?': 'Acorns',
    });
    await press(member, 'Create account');
    await sees(member, 'Welcome, fennel');
    await member.goto(await mailedLink());
    await press(member, 'Confirm');
    await member.getByLabel('Your account').click();
    await follow(member, 'Settings');
    await fill(member, { 'About you': 'Plot nine' });
    await member.getByLabel('Time zone').selectOption('Asia/Tokyo');
    await press(member, 'Save profile');
    await sees(member, 'Your profile is saved');
    await member.goto(`${site.url}/u/fennel`);
    assert.match(await member.locator('.profile time').getAttribute('title'), /Asia\/Tokyo/);
  });

  test('they tag a topic, hear of a reply by inbox, mail and Unread, and like it', async () => {
    await follow(member, 'Home');
    await follow(member, 'New topic');
    await fill(member, { Title: 'Heavy clay', Tags: 'soil, no dig', Text: 'Is it worth it?' });
    await press(member, 'Start topic');
    await sees(member, 'Your topic is posted');
    await admin.goto(member.url());
    await fill(admin, { 'Reply to the topic': 'Mulch it. We can talk at the café.' });
    await press(admin, 'Post reply');
    assert.match(await mailedLink(), /\/p\/\d+$/);

    await follow(member, 'no-dig');
    await follow(member, 'Inbox 1');
    await sees(member, 'quince replied to you');
    await follow(member, 'Unread');
    await follow(member, '1 new');
    assert.match(await member.locator('.fresh').innerText(), /New.*Mulch it/s);
    await press(member, 'Like');
    await member.getByRole('button', { name: 'Like, 1', pressed: true }).waitFor();
  });

  test('they search, find the feed, and write to the staff', async () => {
    await member.getByPlaceholder('Search').fill('cafe -sand');
    await member.keyboard.press('Enter');
    assert.equal(await member.locator('mark').innerText(), 'café');
    await follow(member, 'Heavy clay');
    await sees(member, 'Is it worth it?');
    const feed = await member.request.get(
      site.url + (await member.getByRole('link', { name: 'Feed' }).getAttribute('href')),
    );
    assert.match(await feed.text(), /Re: Heavy clay/);

    await follow(member, 'Contact');
    await fill(member, { Message: 'The gate sticks.' });
    await press(member, 'Send message');
    await sees(member, 'has reached the staff');
    await follow(admin, 'Console');
    await follow(admin, 'Queue 1');
    await sees(admin, 'The gate sticks.');
  });

  test('they reset a forgotten password by mail', async () => {
    await member.getByLabel('Your account').click();
    await press(member, 'Sign out');
    await follow(member, 'Sign in');
    await follow(member, 'Forgot your password?');
    await fill(member, { 'Email address': 'fennel@example.org' });
    await press(member, 'Send me a link');
    await sees(member, 'on its way');
    await member.goto(await mailedLink());
    await fill(member, { 'New password': 'a fresh password' });
    await press(member, 'Change password');
    await fill(member, { 'Name or email address': 'fennel', Password: 'a fresh password' });
    await press(member, 'Sign in');
    await sees(member, 'You are signed in.');
  });
});
