import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { TOTP } from 'otpauth';
import { forumIsIdle } from '../security/idle.ts';
import { PASSWORD, useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

describe('guarding an account', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }));
  const currentPassword = PASSWORD;
  const rowOf = ({ id }) => site.db('members').where({ id }).first();
  const linkIn = async (address, purpose) => new RegExp(`/${purpose}/\\w+`).exec((await smtp.next(address)).text)[0];

  test('reloading a page that shows a secret changes nothing', async () => {
    const member = await site.member();
    const form = await member.get('/settings/two-step');
    const fields = { currentPassword, code: new TOTP({ secret: form.texts('#key')[0] }).generate() };
    const pages = [
      [form, 'Turn on', fields],
      [await member.get('/settings/security'), /token/, { label: 'A script' }],
      [await site.admin.get(`/mod/members/${member.id}`), /link/, {}],
    ];
    for (const [page, button, typed] of pages) {
      assert.equal((await page.submit(button, typed)).texts('.secret').length, 1);
      const before = await site.snapshot();
      assert.match((await page.submit(button, typed)).notice, /already/);
      assert.deepEqual(await site.snapshot(), before);
    }

    const off = await member.get('/settings/two-step');
    for (let sent = 0; sent < 2; sent++)
      assert.equal((await off.submit('Turn off', { currentPassword })).notice, 'Two-step sign-in is off.');
    assert.equal((await rowOf(member)).totp_secret, null);
  });

  test('every page that takes a new password refuses a guessable one', async () => {
    const member = await site.member('hawthorn');
    await site.guest().post('/forgot', { email: member.email });
    const account = { name: 'hawthorn2', email: 'someone@example.org' };
    const forms = [
      [site.guest(), '/register', account],
      [site.admin, '/mod/members/new', account],
      [member, '/settings/password', { currentPassword }],
      [site.guest(), await linkIn(member.email, 'reset'), {}],
    ];
    for (const [person, path, fields] of forms) {
      for (const password of ['password', 'PassWord123!', 'qwertyuiop', 'zzzzzzzzzz', 'Hawthorn2']) {
        const page = await person.post(path, { ...fields, password });
        assert.match(page.notice, /anyone would try|too easy to guess/, `${path} ${password}`);
      }
    }
  });

  test('a new address takes over only once it is confirmed, and the old one is warned', async () => {
    const member = await site.member();
    await member.post('/settings/email', { currentPassword, email: 'new@example.org' });
    assert.match((await smtp.next(member.email)).subject, /asked to change your address/);
    const confirmation = await linkIn('new@example.org', 'verify');
    assert.match((await member.get('/settings/security')).text, /Changes to new@example.org once/);

    for (const email of ['new@example.org', member.email]) await site.guest().post('/forgot', { email });
    const oldReset = await linkIn(member.email, 'reset');
    await forumIsIdle(site);
    assert.equal(smtp.messages.filter(({ recipients }) => recipients.includes('new@example.org')).length, 1);

    await site.guest().post(confirmation);
    const { email, email_verified, pending_email } = await rowOf(member);
    assert.deepEqual([email, email_verified, pending_email], ['new@example.org', 1, null]);
    assert.equal((await site.guest().get(oldReset)).status, 409);
  });

  test('a link confirms only the address that it went to, and a reset calls the change off', async () => {
    const member = await site.member();
    const links = [];
    for (const email of ['first@example.org', 'second@example.org']) {
      await member.post('/settings/email', { currentPassword, email });
      links.push(await linkIn(email, 'verify'));
      await smtp.next(member.email);
    }
    assert.equal((await site.guest().post(links[0])).status, 409);
    await site.guest().post('/forgot', { email: member.email });
    await site.guest().post(await linkIn(member.email, 'reset'), { password: 'a brand new password' });
    assert.equal((await site.guest().post(links[1])).status, 409);
    assert.equal((await rowOf(member)).email, member.email);
  });
});
