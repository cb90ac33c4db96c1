import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { mailboxOf } from '../../src/forum/accounts/evasion.ts';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('erasing an account', () => {
  const site = useForum();
  const erase = (person) => person.post('/settings/data', { currentPassword: PASSWORD });
  const warnAnother = async (reason) => site.admin.act(`/members/${(await site.member()).id}/warning`, { reason });
  const reasonOf = async ({ id }) => (await site.admin.api('GET', `/mod/actions/${id}`)).reason;

  test('leaves an ordinary word alone, whenever it was written', async () => {
    const earlier = await warnAnother('Spam again, and Werbung too');
    const [spam, werbung, idle] = [
      await site.register('Spam'),
      await site.register('Werbung'),
      await site.register('Reklama'),
    ];
    for (const each of [spam, werbung]) await each.startTopic(site.general);
    const later = await warnAnother('spam, Werbung and reklama, as @Spam does');
    const other = await site.member();
    await site.admin.post(`/mod/members/${other.id}/notes`, { body: 'Sends spam' });
    for (const each of [spam, werbung, idle]) await erase(each);

    assert.equal(await reasonOf(earlier), 'Spam again, and Werbung too');
    assert.equal(await reasonOf(later), 'spam, Werbung and reklama, as [erased] does');
    assert.match((await site.admin.get(`/mod/members/${other.id}`)).text, /Sends spam/);
  });

  test('leaves alone a word that members used before it was a name', async () => {
    await site.admin.startTopic(site.general, 'Pests', 'Slugs everywhere');
    const member = await site.register('slugs');
    await member.startTopic(site.general);
    const warning = await warnAnother('Goes on about slugs');
    await erase(member);
    assert.equal(await reasonOf(warning), 'Goes on about slugs');
  });

  test('leaves alone the words for offences, and a phrase whose owner never did anything', async () => {
    const members = [await site.register('green fingers')];
    for (const name of ['Harassment', 'Scammer', 'personal attack', 'Phishing Link']) {
      members.push(await site.register(name));
      await members.at(-1).startTopic(site.general);
    }
    const reason = 'Harassment: a scammer with green fingers, a personal attack and a phishing link';
    const warning = await warnAnother(reason);
    for (const each of members) await erase(each);
    assert.equal(await reasonOf(warning), reason);
  });

  test('takes the person out of the note on an invitation', async () => {
    const member = await site.member('Zelda Quux');
    await site.admin.api('POST', '/mod/invitations', { note: `For Zelda Quux, ${member.email}` });
    await erase(member);
    assert.deepEqual(await site.db('invitations').pluck('note'), ['For [erased], [erased]']);
  });

  test('finds a name in a sentence without spaces, but not inside another member’s', async () => {
    const [chinese, latin] = [await site.member('王小明'), await site.member('borage')];
    await site.member('王小明子');
    await site.member('borage seed');
    const warning = await warnAnother('辱骂王小明和王小明子，还有borage。Not borage seed, nor borages.');
    for (const each of [chinese, latin]) await erase(each);
    assert.equal(await reasonOf(warning), '辱骂[erased]和王小明子，还有[erased]。Not borage seed, nor borages.');
  });

  test('does not keep spam out of the staff’s reach', async () => {
    const spammer = await site.member();
    const topic = await spammer.startTopic(site.general);
    await erase(spammer);
    await site.admin.act('/spam-removals', { ids: [spammer.id] });
    assert.equal((await site.guest().call('GET', `/topics/${topic.id}`)).status, 404);
  });
});

describe('a suspended member who registers again', () => {
  const site = useForum();
  const stateOf = async ({ id }) => (await site.db('members').where({ id }).first()).state;
  const suspended = async (email, days = undefined) => {
    const person = await site.register(undefined, { email });
    return Object.assign(person, {
      suspension: await site.admin.act(`/members/${person.id}/suspension`, { reason: 'Rude', days }),
    });
  };

  test('is known by mailbox', () => {
    assert.equal(mailboxOf('Net.tle+2@GoogleMail.com'), 'nettle@gmail.com');
    assert.equal(mailboxOf('net.tle+a+b@Bücher.example'), 'net.tle@xn--bcher-kva.example');
    assert.equal(mailboxOf('+tag@example.org'), '+tag@example.org');
  });

  test('waits for staff, who see why, and the forum keeps no address', async () => {
    const first = await suspended('nettle@example.org');
    await first.post('/settings/data', { currentPassword: PASSWORD });
    assert.doesNotMatch(JSON.stringify(await site.snapshot()), /nettle/);

    for (const email of ['nettle@example.org', 'NETTLE+2@example.org']) {
      const again = await site.register(undefined, { email });
      assert.equal(await stateOf(again), 'pending');
      assert.equal(
        (await again.call('POST', '/topics', { categoryId: site.general, title: 'Back', body: 'Hi' })).status,
        403,
      );
    }
    const queue = await site.admin.get('/mod/queue');
    assert.match(queue.text, /mailbox of a suspended account: Former member\. That suspension is for good/);
    assert.equal((await queue.click('See in the log')).path, `/mod/actions/${first.suspension.id}`);
    assert.match((await queue.click('See in the log')).text, /Rude/);
    const [applicant] = await site.admin.all('/mod/registrations');
    assert.deepEqual([applicant.evades.member.id, applicant.evades.actionId], [first.id, first.suspension.id]);
    await site.admin.act('/registration-decisions', { ids: [applicant.id], approve: true });
    assert.equal(await stateOf(applicant), 'active');
    assert.equal(await stateOf(await site.register(undefined, { email: 'nettle2@example.org' })), 'active');
  });

  test('gains nothing by changing address, by keeping the account, or by an invitation', async () => {
    const first = await suspended('dock@example.org');
    await first.post('/settings/email', { currentPassword: PASSWORD, email: 'elsewhere@example.org' });
    const path = new URL((await site.admin.api('POST', '/mod/invitations')).url).pathname;
    assert.equal(await stateOf(await site.register(undefined, { email: 'dock@example.org' }, { path })), 'pending');
    assert.equal(await stateOf(await site.register(undefined, { email: 'elsewhere+1@example.org' })), 'pending');
  });

  test('waits too when a new account changes to that mailbox', async () => {
    await suspended('bindweed@example.org');
    const second = await site.register();
    await second.post('/settings/email', { currentPassword: PASSWORD, email: 'bindweed+2@example.org' });
    assert.equal(await stateOf(second), 'pending');
  });

  test('is let in once the suspension has ended or is undone, and the mark is dropped', async () => {
    const [brief, mistaken] = [await suspended('brief@example.org', 1), await suspended('mistaken@example.org')];
    for (const each of [brief, mistaken]) await each.post('/settings/data', { currentPassword: PASSWORD });
    await site.age('members', { id: brief.id }, 2 * DAY, 'suspended_until');
    await site.admin.undo(mistaken.suspension);
    for (const { email } of [brief, mistaken])
      assert.equal(await stateOf(await site.register(undefined, { email })), 'active');
    await keepHouse(site.forum);
    assert.deepEqual(await site.db('email_marks').whereIn('member_id', [brief.id, mistaken.id]), []);
    assert.equal((await site.admin.api('GET', `/mod/actions/${brief.suspension.id}`)).reason, '');
  });

  test('is known though suspended before there were marks', async () => {
    await suspended('old@example.org');
    await site.db('email_marks').delete();
    await keepHouse(site.forum);
    assert.equal(await stateOf(await site.register(undefined, { email: 'old+new@example.org' })), 'pending');
  });
});

describe('an account that awaits approval', () => {
  const site = useForum();

  test('reads only what a guest does, whatever role it is given', async () => {
    const [club, vault] = [
      await site.category('Club', { readBy: 'members' }),
      await site.category('Vault', { private: true }),
    ];
    const topics = [await site.admin.startTopic(club, 'zebra club'), await site.admin.startTopic(vault, 'zebra vault')];
    await site.settings({ registration: 'approval' });
    const applicant = await site.register();
    await site.admin.act(`/members/${applicant.id}/roles`, { roleIds: [2] });
    await site.admin.reply(topics[0], `Hello @${applicant.name}`);

    for (const { id } of topics) assert.equal((await applicant.get(`/t/${id}`)).status, 404);
    for (const path of ['/categories', '/topics', '/search?q=zebra'])
      assert.deepEqual(await applicant.all(path), await site.guest().all(path));
    assert.deepEqual(await applicant.all('/me/inbox'), []);
    assert.equal((await applicant.get('/names?q=q')).html, '[]');
    assert.equal((await applicant.get('/mod')).status, 404);

    await site.admin.act('/registration-decisions', { ids: [applicant.id], approve: true });
    assert.equal((await applicant.get(`/t/${topics[0].id}`)).status, 200);
  });
});

describe('a removed spammer', () => {
  const site = useForum();
  const likesOf = async ({ firstPostId }) => (await site.guest().api('GET', `/posts/${firstPostId}`)).likeCount;

  test('loses profile text and likes, and one undo brings them back', async () => {
    const [spammer, accomplice, fan] = [await site.member(), await site.member(), await site.member()];
    const topic = await site.admin.startTopic(site.general);
    await spammer.post('/settings', { bio: 'Visit pills.example' });
    for (const each of [spammer, accomplice, fan]) await each.api('PUT', `/posts/${topic.firstPostId}/like`);
    const bio = async () => (await site.guest().api('GET', `/members/${spammer.name}`)).bio;

    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id, accomplice.id] });
    assert.deepEqual([await bio(), await likesOf(topic)], ['', 1]);
    assert.equal((await fan.get(`/names?q=${spammer.name}`)).html, '[]');
    await site.admin.api('POST', `/mod/actions/${removal.id}/undo`, { memberId: accomplice.id });
    assert.deepEqual([await bio(), await likesOf(topic)], ['', 2]);
    await site.admin.undo(removal);
    assert.deepEqual([await bio(), await likesOf(topic)], ['Visit pills.example', 3]);
  });

  test('loses more likes than one step takes', async () => {
    const [spammer, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const ids = await Promise.all(Array.from({ length: 410 }, async () => (await site.admin.reply(topic)).id));
    await site.db('likes').insert(ids.map((post_id) => ({ member_id: spammer.id, post_id })));
    await site.db('posts').whereIn('id', ids).update({ like_count: 1 });
    await site.admin.act('/spam-removals', { ids: [spammer.id] });
    assert.deepEqual(await site.db('posts').whereIn('id', ids).where({ like_count: 1 }).pluck('id'), []);
  });

  test('stays suspended when an earlier suspension is undone', async () => {
    const spammer = await site.member();
    const first = await site.admin.act(`/members/${spammer.id}/suspension`, { reason: 'Rude' });
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    const refusal = async () => (await site.admin.call('POST', `/mod/actions/${first.id}/undo`)).body.detail;
    assert.match(await refusal(), new RegExp(`^Action ${removal.id} `));

    // As the first release left it.
    await site.db('changes').where({ action_id: removal.id }).delete();
    assert.match(await refusal(), new RegExp(`^Action ${removal.id} `));
    assert.equal(
      (await spammer.call('POST', '/topics', { categoryId: site.general, title: 'Back', body: 'Hi' })).status,
      403,
    );
  });

  test('gets nothing back when an earlier deletion is undone', async () => {
    const [spammer, innocent] = [await site.member(), await site.member()];
    const topics = [await spammer.startTopic(site.general), await innocent.startTopic(site.general)];
    const statuses = () =>
      Promise.all(topics.map(async ({ id }) => (await site.guest().call('GET', `/topics/${id}`)).status));
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: topics.map(({ id }) => id) } });
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    await site.admin.undo(deletion);
    assert.deepEqual(await statuses(), [404, 200]);
    await site.admin.undo(removal);
    assert.deepEqual(await statuses(), [200, 200]);
  });

  test('is confirmed by the passage that matched', async () => {
    const [spammer, critic] = [await site.member(), await site.member()];
    await spammer.startTopic(site.general, 'Offer', `${'Padding. '.repeat(80)} Buy zolpidex now`);
    await spammer.startTopic(site.general, 'Later', 'Something harmless');
    await critic.startTopic(site.general, 'Enough', 'Who keeps posting zolpidex here?');
    const page = await site.admin.get('/mod/members/spam?of=topics&all=1&text=zolpidex');
    const [first, second] = page.texts('.suspect');
    assert.match(first, new RegExp(`${spammer.name}.*Buy zolpidex now`));
    assert.match(second, /Who keeps posting zolpidex here/);
    assert.deepEqual(page.texts('.suspect mark'), ['zolpidex', 'zolpidex']);
    assert.match((await site.admin.get(`/mod/members/spam?ids=${spammer.id}`)).text, /Something harmless/);
  });
});
