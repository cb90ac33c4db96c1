import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { HOUR } from '../../src/forum/time.ts';
import { eventually } from '../support/client.ts';
import { PASSWORD, useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

describe('mail', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }));
  const linkIn = (mail) => /http\S+/.exec(mail.text)[0];
  const drained = () => eventually(async () => (await site.db('jobs')).length === 0, 'the outbox to empty');
  const sentTo = (address) => smtp.messages.filter((mail) => mail.recipients.includes(address));

  test('a welcome carries the link that confirms the address, and only then do notifications come', async () => {
    const newcomer = site.guest();
    await newcomer.post('/register', { name: 'clary', email: 'clary@example.org', password: PASSWORD });
    const welcome = await smtp.next('clary@example.org');
    assert.equal(welcome.subject, 'Welcome to Folkmoot');
    await site.admin.startTopic(site.general, 'Too early', '@clary');
    await (await newcomer.get(linkIn(welcome))).submit('Confirm');
    await site.admin.startTopic(site.general, 'In time', '@clary');
    assert.match((await smtp.next('clary@example.org')).subject, /quince mentioned you in “In time”/);
  });

  test('a changed address gets no notifications until it is confirmed', async () => {
    const member = await site.member();
    await member.post('/settings/email', { email: 'moved@example.org', currentPassword: PASSWORD });
    const link = linkIn(await smtp.next('moved@example.org'));
    await site.admin.startTopic(site.general, 'Too early', `@${member.name}`);
    await drained();
    await (await member.get(link)).submit('Confirm');
    await site.admin.startTopic(site.general, 'In time', `@${member.name}`);
    assert.match((await smtp.next('moved@example.org')).subject, /“In time”/);
  });

  test('a reset link works once and expires, and an unknown address gets the same answer', async (t) => {
    const member = await site.member();
    const ask = async (email) => (await (await site.guest().get('/forgot')).submit('Send me a link', { email })).notice;
    assert.equal(await ask('nobody@example.org'), await ask(member.email));
    const link = linkIn(await smtp.next(member.email));
    await (await site.guest().get(link)).submit('Change password', { password: 'a fresh password' });
    assert.equal((await site.guest().post(link, { password: 'another password' })).status, 409);
    assert.equal((await site.guest().signIn(member.name, 'a fresh password')).status, 200);

    await ask(member.email);
    const second = linkIn(await smtp.next(member.email));
    await drained();
    assert.deepEqual(sentTo('nobody@example.org'), []);
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 3 * HOUR });
    assert.equal((await site.guest().get(second)).status, 409);
  });

  test('a notification is censored plain text, and one click unsubscribes from its kind only', async () => {
    const member = await site.member();
    await site.admin.api('POST', '/mod/words', { pattern: 'darn' });
    const topic = await member.startTopic(site.general, 'Darn\r\nBcc: other@example.org');
    await site.admin.reply(topic, 'darn <b>it</b>');
    const mail = await smtp.next(member.email);
    assert.deepEqual([mail.recipients, mail.html, mail.bcc], [[member.email], undefined, undefined]);
    assert.match(mail.text, /XXXX Bcc.*XXXX <b>it<\/b>/s);

    const header = (name) => mail.headers.find((each) => each.key === name).value;
    const answer = await fetch(header('list-unsubscribe').slice(1, -1), {
      method: 'POST',
      body: new URLSearchParams(header('list-unsubscribe-post')),
    });
    assert.equal(answer.status, 200);
    await site.admin.reply(topic);
    await site.admin.act(`/members/${member.id}/warning`, { reason: 'Language' });
    assert.match((await smtp.next(member.email)).text, /warned you.*Language.*A person decided.*appeal/s);
    await drained();
    assert.equal(sentTo(member.email).length, 2);
  });

  test('a failure shows to admins; a passing one is retried and a lasting one given up', async () => {
    const outbox = (pattern) =>
      eventually(async () => pattern.test((await site.admin.get('/mod/mail')).text), String(pattern));
    smtp.refuseWith = 451;
    await (await site.admin.get('/mod/mail')).submit('Send me a test message');
    await outbox(/451 The mailbox is unavailable/);
    smtp.refuseWith = 0;
    assert.match((await smtp.next(site.admin.email)).subject, /test message/);
    await drained();

    smtp.refuseWith = 550;
    await site.admin.post('/mod/mail/test');
    await outbox(/550.*Given up/);
    smtp.refuseWith = 0;
    await (await site.admin.get('/mod/mail')).submit('Retry failed now');
    await smtp.next(site.admin.email);
    assert.deepEqual([...new Set(site.errors.splice(0).map((line) => line.msg))], ['job failed']);
  });
});
