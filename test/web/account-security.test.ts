import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { TOTP } from 'otpauth';
import { PASSWORD, useForum } from '../support/forum.ts';

async function turnOnTwoStep(member) {
  const form = await member.get('/settings/two-step');
  const totp = new TOTP({ secret: form.$('#key').text() });
  const retry = await form.submit('Turn on', { code: 'abcdef', currentPassword: PASSWORD });
  assert.equal(retry.$('#key').text(), totp.secret.base32);
  const used = totp.generate();
  const page = await retry.submit('Turn on', { code: used, currentPassword: PASSWORD });
  return {
    used,
    next: totp.generate({ timestamp: Date.now() + 30_000 }),
    recovery: page.$('.secret').text().split('\n'),
  };
}

describe('account security', () => {
  const site = useForum();

  test('two-step sign-in takes each code and each recovery code once', async () => {
    const member = await site.member();
    const { used, next, recovery } = await turnOnTwoStep(member);
    assert.equal(recovery.length, 10);
    const attempt = async (code) => {
      const visitor = site.guest();
      const asking = await visitor.signIn(member.name, PASSWORD);
      assert.match((await visitor.get('/settings')).path, /^\/login/);
      return (await asking.submit('Sign in', { code })).status;
    };
    const statuses = [];
    for (const code of [used, next, next, recovery[0].toUpperCase(), recovery[0], ''])
      statuses.push(await attempt(code));
    assert.deepEqual(statuses, [422, 200, 422, 200, 422, 422]);
  });

  test('where staff need two-step, their powers rest until they have it, on the API too', async () => {
    const moderator = await site.member(undefined, 'moderator');
    await site.settings({ staffTwoFactor: true });
    assert.match((await moderator.get('/mod')).text, /need two-step sign-in/);
    assert.equal((await moderator.call('GET', '/mod/words')).status, 403);
    await turnOnTwoStep(moderator);
    assert.equal((await moderator.get('/mod')).status, 200);
    assert.equal(
      (await (await moderator.get('/settings/two-step')).submit('Turn off', { currentPassword: PASSWORD })).status,
      409,
    );
    await site.settings({ staffTwoFactor: false });
  });

  test('a member ends one of their sign-ins', async () => {
    const [member, phone] = [await site.member(), site.guest()];
    phone.headers = { 'user-agent': 'Mozilla/5.0 (Linux; Android 14) Chrome/120 Safari/537' };
    await phone.signIn(member.name, PASSWORD);
    const page = await member.get('/settings/security');
    assert.match(page.text, /Chrome on Android/);
    await page.submit('End sign-in');
    assert.match((await phone.get('/settings')).path, /^\/login/);
  });

  test('an API token is shown once, stored hashed, and can be revoked', async () => {
    const [member, program] = [await site.member(), site.guest()];
    program.apiToken = (await (await member.get('/settings/security')).submit('Create token', { label: 'Digest' }))
      .$('.secret')
      .text();
    assert.equal((await program.api('GET', '/me')).name, member.name);
    assert.ok(!JSON.stringify(await site.snapshot()).includes(program.apiToken));
    await (await member.get('/settings/security')).submit('Revoke', {}, 'li:contains("Digest")');
    assert.equal((await program.call('GET', '/me')).status, 401);
  });

  test('without mail, an admin hands out a password link that works once', async () => {
    const member = await site.member();
    assert.match((await site.guest().get('/forgot')).text, /sends no mail/);
    const link = (await (await site.admin.get(`/mod/members/${member.id}`)).submit('Make a link')).$('.secret').text();
    const login = await (await site.guest().get(link)).submit('Change password', { password: 'a fresh password' });
    assert.equal(
      (await login.submit('Sign in', { login: member.name, password: 'a fresh password' })).notice,
      'You are signed in.',
    );
    assert.equal((await site.guest().get(link)).status, 409);
    assert.equal((await member.call('GET', '/me')).status, 401);
  });
});
