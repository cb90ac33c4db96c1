import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { touchSite } from '../../src/forum/site/site.ts';
import { DAY, HOUR } from '../../src/forum/time.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

const SPAM = 'Earn a fortune from your own kitchen table, and never work another day';

describe('a new forum', () => {
  const site = useForum();
  const newcomer = () => site.member(undefined, 'newcomer');
  const start = (person, body = 'Hello', title = 'Hi') =>
    person.call('POST', '/topics', { categoryId: site.general, title, body });

  test('limits a newcomer’s first day, counts what they delete, and keeps what they typed', async () => {
    const [member, place] = [await newcomer(), await site.admin.startTopic(site.general)];
    const answers = await Promise.all([1, 2, 3, 4].map(() => start(member)));
    assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 201, 201, 429]);
    await member.api('DELETE', `/posts/${answers.find(({ status }) => status === 201).body.firstPostId}`);
    const refused = await member.post('/new', { categoryId: site.general, title: 'Fourth', body: 'My long text' });
    assert.deepEqual([refused.status, refused.value('body')], [429, 'My long text']);
    assert.match(refused.notice, /first day, new members can start 3 topics\. Try again in 24 hours/);

    await site.settings({ firstDayReplies: 2 });
    const replies = await Promise.all(
      [1, 2, 3].map(() => member.call('POST', `/topics/${place.id}/posts`, { body: 'Yes' })),
    );
    assert.deepEqual(replies.map(({ status }) => status).sort(), [201, 201, 429]);
    await site.age('posts', { author_id: member.id }, DAY);
    assert.equal((await start(member)).status, 201);
  });

  test('holds text from the third newcomer who repeats it, changed a little or edited in, and flags the first two', async () => {
    const variations = [`${SPAM} 1`, `**${SPAM.toUpperCase()}** 2`, `Hi! ${SPAM} xq`, `${SPAM}\u200b!!!`];
    const topics = [];
    for (const body of variations) topics.push((await start(await newcomer(), body)).body);
    assert.deepEqual(
      topics.map(({ state }) => state),
      ['live', 'live', 'waiting', 'waiting'],
    );
    const queue = await site.admin.all('/mod/queue');
    const kindsOf = ({ firstPostId }) => queue.find(({ id }) => id === firstPostId).reasons.map(({ kind }) => kind);
    assert.deepEqual(topics.map(kindsOf), [['flag'], ['flag'], ['hold'], ['hold']]);

    const sly = await newcomer();
    const { firstPostId } = (await start(sly)).body;
    assert.equal((await sly.api('PATCH', `/posts/${firstPostId}`, { body: SPAM })).editWaiting, true);
    assert.equal((await start(await site.member(), SPAM)).body.state, 'live');
  });

  test('lets newcomers say the same few words, and quote the same post', async () => {
    const quotation = '> Potatoes want earthing up twice before the end of June, in my experience\n\n';
    const answers = [
      'I have always found that once is quite enough',
      'Does that hold for the early kinds as well?',
      'Mine were all taken by the blight regardless',
    ];
    const topic = await site.admin.startTopic(site.general);
    for (const answer of answers) {
      const member = await newcomer();
      for (const body of ['Thank you very much!', quotation + answer])
        assert.equal((await member.reply(topic, body)).state, 'published');
    }
  });

  test('does not take a newcomer’s question for a repeat of those who quote it', async () => {
    const [asker, question] = [await newcomer(), 'Why do my onions bolt in their very first summer'];
    const topic = (await start(asker, question)).body;
    for (let n = 0; n < 3; n++)
      assert.equal((await (await newcomer()).reply(topic, `> ${question}\n\nSame here!`)).state, 'published');
    assert.equal(
      (await asker.api('PATCH', `/posts/${topic.firstPostId}`, { body: `${question}?` })).editWaiting,
      false,
    );
  });

  test('is not fooled by padding that nobody sees, by a quotation, or by one title over different texts', async () => {
    const junk = () => randomBytes(60).toString('base64').replace(/\W/g, ' ');
    const disguises = [
      () => [`Cheap seeds of every kind are sold at our shop\n\n[x]: http://a.example "${junk()}"`],
      () => [`Lose a stone in a week with this one odd [turnip](/p/1 "${junk()}")`],
      () => [`> Your horoscope, read for next to nothing by a real gardener\n\n${junk()}`],
      () => [junk(), 'Watch every match live and free on any device, with no sign-up needed'],
    ];
    for (const disguise of disguises) {
      const states = [];
      for (let n = 0; n < 3; n++) states.push((await start(await newcomer(), ...disguise())).body.state);
      assert.deepEqual(states, ['live', 'live', 'waiting']);
    }
  });

  test('keeps a hold that was started after a page was opened', async () => {
    const queue = await site.admin.get('/mod/queue');
    await site.admin.post('/mod/hold', { hours: 72 });
    assert.match((await queue.submit('Start holding', { hours: 1 })).notice, /Someone else has started a hold/);
    await (await site.admin.get('/mod/queue')).submit('Stop holding');
    assert.equal((await site.forum.site()).settings.holdAllUntil, 0);
  });

  test('has one switch that holds everything from newcomers until it runs out', async () => {
    const [fresh, regular, topic] = [await newcomer(), await newcomer(), await site.admin.startTopic(site.general)];
    for (let n = 0; n < 3; n++) await regular.startTopic(site.general);
    await site.age('posts', { author_id: regular.id }, DAY + HOUR);
    const earlier = await fresh.startTopic(site.general);

    const queue = await (await site.admin.get('/mod/queue')).submit('Start holding');
    assert.match(queue.text, /Everything from newcomers is held for approval until/);
    assert.deepEqual([(await fresh.reply(topic)).state, (await regular.reply(topic)).state], ['waiting', 'published']);
    assert.equal((await fresh.api('PATCH', `/posts/${earlier.firstPostId}`, { body: 'Changed' })).editWaiting, true);
    assert.equal(
      (await fresh.call('PATCH', `/posts/${earlier.firstPostId}`, { body: 'Changed', tags: ['pills'] })).status,
      403,
    );
    assert.equal((await fresh.post('/settings', { bio: 'Pills' })).status, 403);

    await site.settings({ holdAllUntil: Date.now() - 1 });
    assert.equal((await fresh.reply(topic)).state, 'published');
    await site.admin.api('PUT', '/mod/hold', { hours: 2 });
    assert.ok(Date.parse((await site.admin.api('GET', '/mod/hold')).until) > Date.now() + HOUR);
    await (await site.admin.get('/mod')).submit('Stop holding');
    assert.equal((await site.admin.api('GET', '/mod/hold')).until, null);
  });
});

describe('a new forum that sends mail', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }));
  const start = (person) => person.call('POST', '/topics', { categoryId: site.general, title: 'Hi', body: 'Hello' });

  test('wants a confirmed address before the first post', async () => {
    const member = await site.register();
    assert.match(member.page.text, /confirm their email address before they post/);
    assert.match((await start(member)).body.detail, /Before your first post, open the link/);
    assert.match((await member.post('/settings', { bio: 'Buy now' })).notice, /Confirm your email address before/);
    await member.post(/\/verify\/\w+/.exec((await smtp.next(member.email)).text)[0]);
    assert.equal((await start(member)).body.state, 'live');
  });

  test('asks nothing of a member who has posted already', async () => {
    const member = await site.register();
    await smtp.next(member.email);
    await site.settings({ confirmFirst: false });
    await start(member);
    await site.settings({ confirmFirst: true });
    assert.doesNotMatch((await member.get('/')).text, /confirm their email address/);
  });

  test('holds the post instead while its mail does not get through', async () => {
    smtp.refuseWith = 451;
    const member = await site.register();
    await eventually(() => site.db('jobs').whereNotNull('error').first(), 'the letter to fail');
    await eventually(() => site.errors.length > 0);
    site.errors.length = 0;
    smtp.refuseWith = 0;
    assert.equal((await start(member)).body.state, 'waiting');
  });
});

describe('an upgraded forum', () => {
  const site = useForum();

  test('is offered the defences until an admin answers', async () => {
    const fresh = await site.admin.api('GET', '/mod/defences');
    assert.doesNotMatch((await site.admin.get('/mod')).text, /Stop a wave/);
    await transact(site.db, async (trx) => {
      await trx('site').update({ settings: '{}' });
      await touchSite(trx);
    });
    await site.admin.api('PATCH', '/mod/defences', { firstDayTopics: 7 });
    await site.settings({ defencesOffered: false });

    const overview = await (await site.admin.get('/mod')).submit('Turn these on');
    assert.doesNotMatch(overview.text, /Stop a wave/);
    assert.deepEqual(await site.admin.api('GET', '/mod/defences'), {
      ...fresh,
      firstDayTopics: 7,
      addressDays: 0,
      undoDays: 0,
    });
  });

  test('refuses a number that makes no sense, and a misspelt setting', async () => {
    for (const changes of [{ undoDays: 5 }, { hideAfterReports: 1 }, { adressDays: 5 }, { rulesPageId: 99 }])
      assert.equal((await site.admin.call('PATCH', '/mod/defences', changes)).status, 422, JSON.stringify(changes));
  });
});

describe('joining', () => {
  const site = useForum();
  const invited = (invitation) => site.register(undefined, {}, { path: new URL(invitation.url).pathname });
  const stateOf = async ({ id }) => id && (await site.db('members').where({ id }).first()).state;

  test('by invitation works while registration is closed, for as many as it has places', async () => {
    await site.settings({ registration: 'closed' });
    assert.equal((await site.register()).page.status, 403);
    const list = await (await site.admin.get('/mod/invitations')).submit('Make an invitation', {
      note: 'Neighbours',
      places: 2,
    });
    const invitation = { url: list.texts('.secret')[0] };
    assert.match((await site.guest().get(invitation.url)).text, /You are invited/);

    const guests = await Promise.all([1, 2, 3].map(() => invited(invitation)));
    assert.deepEqual((await Promise.all(guests.map(stateOf))).sort(), ['active', 'active', undefined]);
    assert.match((await site.guest().get(invitation.url)).notice, /used up/);
    assert.match((await site.admin.get(`/mod/members/${guests.find(({ id }) => id).id}`)).text, /Invited by quince/);
  });

  test('by invitation skips approval, and ends with its date, its revocation or its maker’s role', async () => {
    await site.settings({ registration: 'approval' });
    const moderator = await site.member(undefined, 'moderator');
    const [good, old, revoked, orphaned] = await Promise.all(
      [site.admin, site.admin, site.admin, moderator].map((by) => by.api('POST', '/mod/invitations')),
    );
    await site.age('invitations', { id: old.id }, 8 * DAY, 'expires_at');
    const revocation = await site.admin.act(`/invitations/${revoked.id}/revocation`);
    await site.admin.act(`/members/${moderator.id}/roles`, { roleIds: [] });
    assert.equal(await stateOf(await invited(good)), 'active');
    for (const each of [old, revoked, orphaned]) assert.equal((await invited(each)).page.status, 409);
    await site.admin.undo(revocation);
    assert.equal(await stateOf(await invited(revoked)), 'active');
  });

  test('takes accepting the rules, as does posting for those who are members already', async () => {
    await site.settings({ registration: 'open' });
    const [present, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const statusOf = async (person) => (await person.call('POST', `/topics/${topic.id}/posts`, { body: 'Hi' })).status;
    await site.admin.post('/mod/pages/new', { title: 'House rules', slug: 'house', body: 'Be kind.' });
    await (await site.admin.get('/mod/defences')).submit('Save settings', { rulesPageId: 1 });

    assert.match((await site.register()).page.notice, /accept the rules/);
    const joiner = await site.register(undefined, { acceptRules: true });
    assert.deepEqual([await statusOf(joiner), await statusOf(present), await statusOf(site.admin)], [201, 403, 201]);
    const rules = await (await present.get(`/t/${topic.id}`)).click('read and accept the rules');
    assert.match(rules.text, /Be kind/);
    assert.equal((await rules.submit('I accept the rules')).path, `/t/${topic.id}`);
    assert.equal(await statusOf(present), 201);

    await site.admin.api('PATCH', '/mod/defences', { acceptAfresh: true });
    assert.equal(await statusOf(joiner), 403);
    await joiner.api('POST', '/me/rules-acceptance');
    assert.equal(await statusOf(joiner), 201);
    assert.equal((await site.admin.post('/mod/pages/1/delete')).status, 409);
  });
});
