import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { TOTP } from 'otpauth';
import { MINUTE } from '../../src/forum/time.ts';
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
  const passwordLink = async (member) =>
    (await (await site.admin.get(`/mod/members/${member.id}`)).submit('Make a link')).$('.secret').text();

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

  test('a recovery code opens only its own account', async () => {
    const [member, other] = [await site.member(), await site.member()];
    const [own, foreign] = [await turnOnTwoStep(member), await turnOnTwoStep(other)];
    const asking = await site.guest().signIn(member.name, PASSWORD);
    assert.equal((await asking.submit('Sign in', { code: foreign.recovery[0] })).status, 422);
    assert.equal((await asking.submit('Sign in', { code: own.recovery[0] })).notice, 'You are signed in.');
  });

  test('a sign-in that waits for its code ends with a new password, or after ten minutes', async (t) => {
    const member = await site.member();
    const { recovery } = await turnOnTwoStep(member);
    const [early, late, password] = [site.guest(), site.guest(), 'a fresh password'];
    const asked = async (visitor) => (await visitor.get('/login/code')).path === '/login/code';
    await early.signIn(member.name, PASSWORD);
    await member.post('/settings/password', { currentPassword: PASSWORD, password });
    await late.signIn(member.name, password);
    assert.deepEqual([await asked(early), await asked(late)], [false, true]);
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 11 * MINUTE });
    for (const [n, visitor] of [early, late].entries()) {
      await visitor.post('/login/code', { code: recovery[n] });
      assert.match((await visitor.get('/settings')).path, /^\/login/);
    }
  });

  test('a new address, erasure and turning two-step off each need the password', async () => {
    const member = await site.member();
    await turnOnTwoStep(member);
    const before = await site.snapshot();
    for (const path of ['/settings/email', '/settings/data', '/settings/two-step']) {
      const page = await member.post(path, { currentPassword: 'not it', email: 'elsewhere@example.org' });
      assert.deepEqual([page.status, page.$('#currentPassword-error').length], [422, 1], path);
    }
    assert.deepEqual(await site.snapshot(), before);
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

  test('a password link is no API token, and an API token no password link', async () => {
    const member = await site.member();
    const program = Object.assign(site.guest(), { apiToken: (await passwordLink(member)).split('/').at(-1) });
    assert.equal((await program.call('GET', '/me')).status, 401);
    assert.equal((await site.guest().post(`/reset/${member.apiToken}`, { password: 'a fresh password' })).status, 409);
  });

  test('a password link dies with a change of password or of address', async () => {
    for (const path of ['/settings/password', '/settings/email']) {
      const member = await site.member();
      const link = await passwordLink(member);
      assert.equal((await site.guest().get(link)).status, 200);
      await member.post(path, { currentPassword: PASSWORD, password: 'a fresh password', email: 'new@example.org' });
      assert.equal((await site.guest().get(link)).status, 409, path);
    }
  });

  test('an account whose creation is undone loses its sign-ins and its tokens', async () => {
    const member = await site.member();
    const [creation] = await site.admin.all(`/mod/actions?kind=member.create&member=${member.name}`);
    await site.admin.undo(creation);
    assert.match((await member.get('/settings')).path, /^\/login/);
    assert.equal((await member.call('GET', '/me')).status, 401);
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
