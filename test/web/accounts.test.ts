import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('accounts', () => {
  const site = useForum();
  let made = 0;
  const register = async (fields, visitor = site.guest()) =>
    (await visitor.get('/register')).submit('Create account', {
      name: `new${++made}`,
      email: `new${made}@example.org`,
      password: PASSWORD,
      ...fields,
    });
  const isSignedIn = async (visitor) => (await visitor.get('/settings')).path === '/settings';

  test('registering signs in, in any script, and stores an Argon2id hash', async () => {
    for (const name of ['Ярослава', '林檎', 'año', 'ano', 'wild garlic', '𠮷'.repeat(30)]) {
      const page = await register({ name });
      assert.equal(page.notice, `Welcome, ${name}.`);
      assert.deepEqual((await page.click(name)).texts('h1'), [name]);
    }
    assert.match((await site.db('members').where({ name: 'año' }).first()).password_hash, /^\$argon2id\$/);
  });

  test('taken, look-alike, blank and long names are refused beside the field, keeping the rest', async () => {
    await register({ name: 'Poppy', email: 'Poppy@Example.org' });
    for (const name of ['POPPY', 'ｐｏｐｐｙ', 'Рорру', 'Pоppy', 'Poppy ', '\u3164', '\u200b', 'x'.repeat(31)]) {
      const page = await register({ name, email: 'kept@example.org' });
      assert.equal(page.status, 422, name);
      assert.equal(page.$('#name-error').length, 1);
      assert.equal(page.value('email'), 'kept@example.org');
    }
    assert.match((await register({ email: 'poppy@example.ORG' })).$('#email-error').text(), /exists already/);
  });

  test('a double click on Register makes one account, and both clicks sign in', async () => {
    const page = await site.guest().get('/register');
    const fields = { name: 'twice', email: 'twice@example.org', password: PASSWORD };
    const answers = await Promise.all([page.submit('Create account', fields), page.submit('Create account', fields)]);
    assert.deepEqual(
      answers.map((answer) => answer.status),
      [200, 200],
    );
    assert.equal((await site.db('members').where({ name: 'twice' })).length, 1);
  });

  test('signing in takes a name or an email in any case, and returns to the page', async () => {
    const member = await site.member('Sorrel');
    const topic = await member.startTopic(site.general, 'Back here');
    for (const login of ['sORREL', member.email.toUpperCase()]) {
      const form = await (await site.guest().get(`/t/${topic.id}`)).click('Sign in', 'header');
      assert.equal((await form.submit('Sign in', { login, password: PASSWORD })).path, `/t/${topic.id}/back-here`);
    }
  });

  test('every failed sign-in gets the same message', async () => {
    const member = await site.member();
    const pages = await Promise.all(
      [member.name, member.email, 'nobody', 'no@example.org', ''].map((login) =>
        site.guest().signIn(login, 'wrong password'),
      ),
    );
    assert.equal(new Set(pages.map((page) => `${page.status} ${page.notice}`)).size, 1);
    assert.equal(pages[0].status, 422);
  });

  test('signing in replaces the session key, and signing out ends it on the server', async () => {
    const [member, other] = [await site.member(), await site.member()];
    const planted = other.cookies.get('folkmoot');
    await other.post('/login', { login: member.name, password: PASSWORD });
    const key = other.cookies.get('folkmoot');
    assert.notEqual(key, planted);
    await (await other.get('/')).submit('Sign out');
    for (const old of [planted, key]) {
      other.cookies.set('folkmoot', old);
      assert.equal(await isSignedIn(other), false);
    }
  });

  test('changing the password needs the old one, and ends the other sessions', async () => {
    const [member, elsewhere] = [await site.member(), site.guest()];
    await elsewhere.signIn(member.name, PASSWORD);
    const form = await member.get('/settings/password');
    assert.equal(
      (await form.submit('Change password', { currentPassword: 'not it', password: 'a new password' })).status,
      422,
    );
    assert.equal(await isSignedIn(elsewhere), true);
    await form.submit('Change password', { currentPassword: PASSWORD, password: 'a new password' });
    assert.deepEqual([await isSignedIn(member), await isSignedIn(elsewhere)], [true, false]);
    assert.equal((await elsewhere.signIn(member.name, PASSWORD)).status, 422);
    assert.equal((await elsewhere.signIn(member.name, 'a new password')).status, 200);
  });

  test('a changed email signs in, and is on no public page', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    await (await member.get('/settings/email')).submit('Change email', {
      email: 'moved@example.org',
      currentPassword: PASSWORD,
    });
    assert.equal((await site.guest().signIn('moved@example.org', PASSWORD)).notice, 'You are signed in.');
    for (const path of ['/', `/u/${member.name}`, `/t/${topic.id}`, '/feed.atom', `/api/v1/members/${member.name}`]) {
      assert.doesNotMatch((await site.guest().get(path)).html, /moved@/);
    }
  });

  test('blocked domains, the hidden field and the question each keep a registration out', async () => {
    await site.settings({
      blockedDomains: 'spam.example\n@Junk.example',
      question: 'What grows on oaks?',
      answers: 'acorns, acorn',
    });
    for (const fields of [
      { email: 'a@mail.SPAM.example' },
      { email: 'a@junk.example' },
      { website: 'x' },
      { answer: 'pears' },
    ]) {
      assert.equal((await register({ answer: 'acorn', ...fields })).status, 422, JSON.stringify(fields));
    }
    assert.match((await register({ answer: ' Acorns ', email: 'a@notspam.example' })).notice, /^Welcome/);
    const move = { email: 'a@junk.example', currentPassword: PASSWORD };
    assert.match((await (await site.member()).post('/settings/email', move)).$('#email-error').text(), /domain/);
    const contact = async (answer) =>
      (await site.guest().post('/contact', { email: 'a@example.org', body: 'Hello', answer })).status;
    assert.deepEqual([await contact('pears'), await contact('acorn')], [422, 200]);
    await site.settings({ blockedDomains: '', question: '' });
  });

  test('under approval a newcomer posts only once approved, and when closed nobody registers', async () => {
    await site.settings({ registration: 'approval' });
    const newcomer = site.guest();
    await register({ name: 'waiting' }, newcomer);
    assert.match((await newcomer.get('/new')).notice, /waiting for approval/);
    const queue = await site.admin.get('/mod/queue');
    await queue.submit('Approve', { ids: queue.$('[aria-label="Select waiting"]').attr('value') });
    assert.equal((await newcomer.get('/new')).status, 200);
    assert.match((await newcomer.get('/inbox')).text, /account was approved/);

    await site.settings({ registration: 'closed' });
    assert.equal(
      (await site.guest().post('/register', { name: 'late', email: 'late@example.org', password: PASSWORD })).status,
      403,
    );
    await site.settings({ registration: 'open' });
  });
});

describe('with rate limits on', () => {
  const site = useForum({ RATE_LIMITS: 'on' });

  test('a form sent faster than people type is refused, and accepted later', async (t) => {
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
    const fields = { name: 'hasty', email: 'hasty@example.org', password: PASSWORD };
    const refused = await (await site.guest().get('/register')).submit('Create account', fields);
    assert.match(refused.notice, /quicker than people type/);
    t.mock.timers.tick(2500);
    assert.match((await refused.submit('Create account', fields)).notice, /^Welcome/);
  });
});
