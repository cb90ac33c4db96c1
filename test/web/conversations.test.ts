import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { forumIsIdle } from '../security/idle.ts';
import { PASSWORD, useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

describe('private conversations', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }));
  const people = async (count: number, role?) => {
    const made = [];
    while (made.length < count) made.push(await site.member(undefined, role));
    return made;
  };
  const start = (who, others, more = {}) =>
    who.call('POST', '/conversations', { to: others.map(({ name }) => name), title: 'Seeds', body: 'Hello', ...more });
  const say = (who, { id }, body = 'More.') => who.call('POST', `/conversations/${id}/messages`, { body });
  const add = (who, { id }, others) =>
    who.call('POST', `/conversations/${id}/participants`, { to: others.map(({ name }) => name) });
  const messages = (who, { id }) => who.all(`/conversations/${id}/messages`);
  const texts = async (who, talk) => (await messages(who, talk)).map(({ html }) => html.replace(/<.*?>/g, '').trim());
  const badge = async (who) => (await who.get('/')).texts('.top [href="/conversations"] .badge').join();
  const ignore = (who, { id }) => who.post(`/members/${id}/ignoring`, { on: true });
  const mailTo = async ({ email }) => {
    await forumIsIdle(site);
    return smtp.messages.filter(({ recipients }) => recipients.includes(email));
  };

  before(async () => {
    for (const action of ['hold', 'block', 'censor', 'flag'])
      await site.admin.api('POST', '/mod/words', { pattern: `${action}me`, action });
  });

  test('one is started from a profile, marked unread, mailed once, and answered, without JavaScript', async () => {
    const [ann, bob] = await people(2);
    const form = await (await ann.get(`/u/${bob.name}`)).click('Send a message');
    const sent = await form.submit('Send', { title: '<i>Seeds</i>', body: 'Any **beans** left?' });
    await sent.submit('Send', { body: 'Or peas?' });
    assert.deepEqual([await badge(ann), await badge(bob)], ['', '1']);
    const [letter, another] = await mailTo(bob);
    assert.deepEqual([letter.subject, another], [`[Folkmoot] ${ann.name} wrote to you in “<i>Seeds</i>”`, undefined]);

    const page = await (await bob.get('/conversations')).click('<i>Seeds</i>');
    assert.deepEqual(
      [page.texts('.post .prose'), page.texts('.post .new').length],
      [['Any beans left?', 'Or peas?'], 2],
    );
    await page.submit('Send', { body: 'Plenty.' });
    assert.deepEqual([await badge(ann), await badge(bob)], ['1', '']);
  });

  test('a name with a comma reaches that member, and not two others', async () => {
    const [ann, both, smith] = [
      await site.member(),
      await site.member('Smith, John'),
      await site.member('Smith'),
      await site.member('John'),
    ];
    await (await (await ann.get(`/u/~${both.id}`)).click('Send a message')).submit('Send', {
      title: 'Seeds',
      body: 'Hello',
    });
    assert.deepEqual([await badge(both), await badge(smith)], ['1', '']);
  });

  test('a field of nothing but line breaks names nobody', async () => {
    const { body } = await start(site.admin, [], { to: '\n'.repeat(900_000) });
    assert.match(body.detail, /at least one member/);
  });

  test('a long one opens at the first new message, and is unread until its end', async () => {
    const [ann, bob] = await people(2);
    const talk = await ann.converse([bob]);
    await Promise.all(Array.from({ length: 59 }, (_, n) => say(ann, talk, `Line ${n}`)));
    assert.equal((await bob.get(`/conversations/${talk.id}`)).$('.post').length, 50);
    assert.equal(await badge(bob), '1');
    assert.equal((await bob.get(`/conversations/${talk.id}`)).$('.post .new').length, 10);
    assert.equal(await badge(bob), '');
  });

  test('it holds twenty; whoever is added reads all of it, and whoever leaves none, for good', async () => {
    const [ann, bob, ...rest] = await people(21);
    assert.match((await start(ann, [bob, ...rest])).body.detail, /at most 20/);
    const talk = await ann.converse([bob, bob, ann]);
    await (await (await bob.get(`/conversations/${talk.id}`)).click('Add someone…')).submit('Add', {
      to: rest
        .slice(1)
        .map(({ name }) => `@${name}`)
        .join(', '),
    });
    assert.match((await add(ann, talk, [rest[0]])).body.detail, /at most 20/);
    assert.deepEqual(await texts(rest[1], talk), ['A word in private.']);

    await (await (await bob.get(`/conversations/${talk.id}`)).click('Leave…')).submit('Leave');
    assert.deepEqual([(await say(bob, talk)).status, await bob.all('/conversations')], [404, []]);
    assert.match((await add(ann, talk, [bob])).body.detail, /cannot be brought back/);
    assert.match((await ann.get(`/conversations/${talk.id}`)).text, new RegExp(`${bob.name} left\\.`));
  });

  test('members choose who may write to them, and ignoring stops it in the same words', async () => {
    const [ann, closed, choosy, deaf] = await people(4);
    const newcomer = await site.member(undefined, 'newcomer');
    const earlier = await ann.converse([deaf]);
    await (await closed.get('/settings/notifications')).submit('Save choice', { messagesFrom: 'nobody' });
    await choosy.post('/settings/messages', { messagesFrom: 'established' });
    await ignore(deaf, ann);

    const talk = await ann.converse([choosy]);
    for (const [who, to] of [
      [ann, closed],
      [ann, deaf],
      [newcomer, choosy],
    ]) {
      assert.equal((await start(who, [to])).body.detail, `${to.name} does not take messages from you.`);
    }
    assert.equal((await add(ann, talk, [deaf])).status, 422);
    assert.deepEqual([(await say(ann, earlier)).status, (await say(deaf, earlier)).status], [403, 403]);
    assert.match((await start(deaf, [ann])).body.detail, /You ignore/);
    assert.equal(await badge(deaf), '');
  });

  test('in a group, an ignored member’s messages are folded and are not news', async () => {
    const [ann, bob, deaf] = await people(3);
    const talk = await ann.converse([bob, deaf]);
    await ignore(deaf, bob);
    await deaf.api('PUT', `/conversations/${talk.id}/read`);
    await say(bob, talk, 'Listen to me');
    assert.equal(await badge(deaf), '');
    assert.deepEqual((await deaf.get(`/conversations/${talk.id}`)).texts('.ignored .prose'), ['Listen to me']);
  });

  test('a newcomer reaches five people and sends twenty messages a day, however they are sent', async () => {
    const [[newcomer], others] = [await people(1, 'newcomer'), await people(8)];
    const answers = await Promise.all(others.map((other) => start(newcomer, [other])));
    assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 201, 201, 201, 201, 429, 429, 429]);
    const talk = answers.find(({ status }) => status === 201).body;
    assert.equal((await start(newcomer, talk.others)).status, 201);
    const sent = await Promise.all(Array.from({ length: 18 }, () => say(newcomer, talk)));
    assert.equal(sent.filter(({ status }) => status === 201).length, 14);
    await site.age('private_messages', { author_id: newcomer.id }, DAY);
    assert.equal((await say(newcomer, talk)).status, 201);
  });

  test('word rules censor and refuse, and never show a message to staff', async () => {
    const [ann, bob] = await people(2);
    const talk = await ann.converse([bob], 'censorme flagme', { title: 'censorme' });
    assert.deepEqual([talk.title, await texts(bob, talk)], ['XXXX', ['XXXX flagme']]);
    for (const body of ['blockme', 'holdme', '[see](https://holdme.example)'])
      assert.equal((await say(ann, talk, body)).status, 422);
    assert.deepEqual(await site.db('reviews').where({ member_id: ann.id }), []);
    const page = await (await ann.get(`/conversations/${talk.id}`)).submit('Send', { body: 'A long blockme letter' });
    assert.equal(page.value('body'), 'A long blockme letter');
  });

  test('a report shows staff one message and its file until they decide; a deletion is appealed and undone', async () => {
    const [ann, bob] = await people(2);
    const [kind, rude] = [await ann.sendFile('kind.txt', 'kind'), await ann.sendFile('rude.txt', 'rude')];
    const talk = await ann.converse([bob], `Kind [words](${kind.url})`);
    const { id } = (await say(ann, talk, `Rude [words](${rude.url})`)).body;
    const downloads = async (who) => [(await who.get(kind.url)).status, (await who.get(rude.url)).status];
    assert.deepEqual(
      [await downloads(bob), await downloads(site.admin)],
      [
        [200, 200],
        [404, 404],
      ],
    );

    await (await (await bob.get(`/conversations/${talk.id}`)).click('Report…', `#m${id}`)).submit('Send report', {
      reason: 'Abuse',
    });
    const queue = await (await site.admin.get('/mod/queue')).click(/^1 reported private message/);
    assert.deepEqual(
      [/Rude words/.test(queue.text), /Kind|Seeds/.test(queue.text), await downloads(site.admin)],
      [true, false, [404, 200]],
    );
    await queue.submit('Delete message', { reason: 'Abuse' });
    assert.deepEqual(
      [(await texts(bob, talk)).length, await downloads(bob), await downloads(site.admin)],
      [1, [200, 404], [404, 404]],
    );
    assert.match((await bob.all('/me/inbox'))[0].headline, /report/);

    const [action] = (await site.admin.api('GET', '/mod/actions')).items;
    const appeal = await ann.api('POST', `/me/notices/${action.id}/appeal`, { body: 'A joke' });
    await site.admin.act(`/appeals/${appeal.id}/decision`, { grant: true });
    assert.equal((await texts(bob, talk)).length, 2);
  });

  test('the team writes without a name, and a suspended member answers it and nobody else', async () => {
    const [[ann, bob], [first, second]] = [await people(2), await people(2, 'moderator')];
    const own = await ann.converse([bob]);
    await ann.post('/settings/messages', { messagesFrom: 'nobody' });
    await ignore(ann, first);
    await first.act(`/members/${ann.id}/suspension`, { reason: 'Rude' });
    const form = await (await first.get(`/mod/members/${ann.id}`)).click('Write as the team');
    const { path } = await form.submit('Send', { title: 'About your posts', body: 'Let us talk.' });

    assert.match((await mailTo(ann)).at(-1).subject, /The team wrote to you/);
    const page = await ann.get(path);
    assert.ok(!page.html.includes(first.name));
    await page.submit('Send', { body: 'I am sorry.' });
    assert.deepEqual([(await say(ann, own)).status, await badge(first)], [403, '1']);
    const talk = (await second.all('/conversations?team=true'))[0];
    await say(second, talk, 'Thank you.');
    assert.deepEqual(
      (await messages(ann, talk)).map(({ author }) => author.name),
      ['The team', ann.name, 'The team'],
    );

    await site.admin.act(`/members/${first.id}/roles`, { roleIds: [] });
    assert.deepEqual([(await first.get(path)).status, await badge(first)], [404, '']);
    const toAdmin = await (await site.member(undefined, 'admin')).converse([site.admin], 'Between admins', {
      asTeam: true,
    });
    assert.equal((await second.call('GET', `/conversations/${toAdmin.id}/messages`)).status, 404);
    assert.equal((await start(bob, [ann], { asTeam: true })).status, 403);
  });

  test('a spammer’s messages and titles go with them, and return on undo', async () => {
    const [spammer, silent, annoyed] = await people(3);
    await spammer.converse([silent], 'Pills', { title: 'Cheap pills' });
    const answered = await spammer.converse([annoyed], 'Pills', { title: 'Cheap pills' });
    await say(annoyed, answered, 'Stop it.');
    const titles = async (who) => (await who.all('/conversations')).map(({ title }) => title);

    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    assert.deepEqual(
      [await titles(silent), await badge(silent), await titles(annoyed), await texts(annoyed, answered)],
      [[], '', ['Conversation'], ['Stop it.']],
    );
    await site.admin.undo(removal);
    assert.deepEqual([await titles(silent), await badge(silent)], [['Cheap pills'], '1']);
  });

  test('removed spam stays removed through another undo, silences no mail, and is deleted after a month', async () => {
    const [spammer, ann, bob] = await people(3);
    const talk = await ann.converse([spammer, bob]);
    await bob.api('PUT', `/conversations/${talk.id}/read`);
    const { id } = (await say(spammer, talk, 'Pills')).body;
    await ann.api('POST', `/messages/${id}/reports`, { reason: 'Spam' });
    const deletion = await site.admin.act(`/messages/${id}/verdict`, { verdict: 'delete' });
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    await site.admin.undo(deletion);
    await say(ann, talk, 'Where were we?');
    assert.deepEqual(await texts(bob, talk), ['A word in private.', 'Where were we?']);
    assert.match((await mailTo(bob)).at(-1).text, /Where were we/);

    await site.age('actions', { id: removal.id }, 31 * DAY);
    await keepHouse(site.forum);
    assert.deepEqual(await site.db('private_messages').where({ id }), []);
  });

  test('an export has the member’s own messages, and erasure treats them like posts', async () => {
    const [ann, bob, cat] = await people(3);
    const talk = await ann.converse([bob, cat], 'From Ann');
    await say(bob, talk, 'From Bob');
    const data = JSON.parse((await bob.get('/settings/data.json')).html);
    assert.deepEqual(
      data.private_messages.map(({ body }) => body),
      ['From Bob'],
    );

    await bob.post('/settings/data', { currentPassword: PASSWORD });
    await site.admin.post(`/mod/members/${ann.id}/erase`, { withPosts: true, confirmation: 'erase' });
    assert.deepEqual(
      (await messages(cat, talk)).map(({ author }) => author.name),
      ['Former member'],
    );
    assert.equal((await cat.api('GET', `/conversations/${talk.id}`)).title, 'Conversation');
  });

  test('once all have left it is deleted, but for a message that waits for its verdict', async () => {
    const [ann, bob] = await people(2);
    const [plain, reported] = [await ann.converse([bob]), await ann.converse([bob])];
    const { id } = (await say(ann, reported, 'Rude')).body;
    await bob.api('POST', `/messages/${id}/reports`, { reason: 'Abuse' });
    for (const who of [ann, bob])
      for (const talk of [plain, reported]) await who.api('DELETE', `/conversations/${talk.id}`);
    await keepHouse(site.forum);
    assert.deepEqual(await site.db('private_messages').where({ author_id: ann.id }).pluck('id'), [id]);
    assert.deepEqual(await site.db('conversations').where({ author_id: ann.id }).pluck('id'), [reported.id]);
    await forumIsIdle(site);
  });
});
