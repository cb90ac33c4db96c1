import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY, HOUR } from '../../src/forum/time.ts';
import { forumIsIdle } from '../security/idle.ts';
import { useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';

describe('staff learn that something waits', () => {
  const smtp = useSmtp();
  const site = useForum(() => ({ SMTP_URL: smtp.url }));

  test('from a count beside Console, and from one mail a day once it has waited too long', async () => {
    const [member, neighbour] = [await site.member(), await site.staff(['moderate'], [await site.category()])];
    const topic = await site.admin.startTopic(site.general);
    const countFor = async (person) => (await person.get(`/t/${topic.id}`)).texts('.top nav a[href="/mod"]');
    const reminders = async () => {
      await keepHouse(site.forum);
      await forumIsIdle(site);
      return smtp.messages.filter(({ subject }) => /for the staff/.test(subject));
    };
    assert.deepEqual(await countFor(site.admin), ['Console']);
    await member.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Hm' });
    await member.post('/contact', { body: 'Hello?' });
    assert.deepEqual(
      [await countFor(site.admin), await countFor(neighbour), await countFor(member)],
      [['Console 2'], ['Console'], []],
    );
    assert.equal((await site.admin.api('GET', '/mod/backlog')).posts.count, 1);
    assert.deepEqual(await reminders(), []);

    await site.age('reviews', {}, 25 * HOUR);
    await reminders();
    const [mail, ...more] = await reminders();
    assert.deepEqual(
      [mail.recipients, mail.subject, more],
      [[site.admin.email], '[Folkmoot] 2 items wait for the staff', []],
    );
    assert.match(mail.text, /1 post in the queue\n1 message to the staff/);

    await site.guest().request(/\/unsubscribe\/\S+/.exec(mail.text)[0], { method: 'POST' });
    await site.age('members', { id: site.admin.id }, 2 * DAY, 'reminded_at');
    assert.equal((await reminders()).length, 1);
  });
});

describe('working the queue', () => {
  const site = useForum();
  const mayPost = async (person) =>
    (await person.call('POST', '/topics', { categoryId: site.general, title: 'Hi', body: 'Hi' })).status === 201;

  async function reported() {
    const author = await site.member();
    const { firstPostId: id } = await author.startTopic(site.general);
    await site.admin.api('POST', `/posts/${id}/reports`, { reason: 'Rude' });
    return { author, id, queue: await site.admin.get(`/mod/queue?postId=${id}`) };
  }

  test('a verdict can suspend the author too, and each has its own undo', async () => {
    const { author, id, queue } = await reported();
    const unexplained = await queue.submit('Delete', { sanction: 'suspension 7' });
    assert.deepEqual([unexplained.status, (await site.guest().call('GET', `/posts/${id}`)).status], [422, 200]);
    const done = await unexplained.submit('Delete', { reason: 'Insults' }, `article:has([name=ids][value=${id}])`);
    assert.match(done.text, /Deleted 1 post.*Suspended a member for 7 days/);
    assert.equal(await mayPost(author), false);
    await done.submit(/^Undo, action/);
    assert.deepEqual([await mayPost(author), (await site.guest().call('GET', `/posts/${id}`)).status], [true, 404]);
  });

  test('a verdict can warn, but cannot shorten a suspension or do without the permission', async () => {
    const { author, id } = await reported();
    const verdict = { verdict: 'dismiss', ids: [id], reason: 'Borderline' };
    const plain = await site.staff(['moderate']);
    assert.equal((await plain.call('POST', '/mod/verdicts', { ...verdict, sanction: 'warning' })).status, 403);
    await site.admin.act(`/members/${author.id}/suspension`, { reason: 'Rude' });
    assert.equal(
      (await site.admin.call('POST', '/mod/verdicts', { ...verdict, sanction: 'suspension', days: 1 })).status,
      409,
    );
    const { sanctionId } = await site.admin.act('/verdicts', { ...verdict, sanction: 'warning' });
    assert.match((await author.get(`/notices/${sanctionId}`)).text, /warned you.*Borderline/);
  });

  test('every field for a reason offers the saved ones', async () => {
    await site.admin.api('PUT', '/mod/reasons', { reasons: ['Too loud', ' Too  loud ', '<b>Bold</b>'] });
    const { author, id, queue } = await reported();
    for (const page of [
      queue,
      await site.admin.get(`/mod/members/${author.id}`),
      await site.admin.get(`/mod/posts/confirm?ids=${id}`),
    ]) {
      const options = page.$(`#${page.$('[name=reason]').attr('list')} option`).toArray();
      assert.deepEqual(
        options.map(({ attribs }) => attribs.value),
        ['Too loud', '<b>Bold</b>'],
      );
    }
  });

  test('in the thread, moderators see what is reported, held and deleted, and act there', async () => {
    await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'hold' });
    const [member, other, topic] = [
      await site.member(),
      await site.member(),
      await site.admin.startTopic(site.general),
    ];
    const [rude, held, deleted] = [
      await member.reply(topic),
      await member.reply(topic, 'casino'),
      await member.reply(topic, 'Taken down'),
    ];
    const view = (person) => person.get(`/t/${topic.id}`);
    for (const person of [site.admin, site.admin, other, other]) await view(person);
    await other.api('POST', `/posts/${rude.id}/reports`, { reason: 'It is rude' });
    await site.admin.api('DELETE', `/posts/${deleted.id}`);

    const marks = (await view(site.admin)).texts('.staff-mark');
    for (const [at, expected] of [/Reported It is rude/, /Held Matches the word rule/, /Taken down.*Restore/].entries())
      assert.match(marks[at], expected);
    assert.deepEqual(
      [(await view(other)).postIds, (await view(other)).texts('.staff-mark')],
      [[topic.firstPostId, rude.id], []],
    );
    assert.equal((await site.admin.all(`/topics/${topic.id}/posts`)).length, 3);

    for (const button of ['Dismiss, and leave it up', 'Approve', 'Restore'])
      assert.match((await (await view(site.admin)).submit(button)).path, new RegExp(`^/t/${topic.id}/.*#p`));
    assert.deepEqual((await view(site.admin)).texts('.staff-mark'), []);
    assert.deepEqual((await view(other)).postIds, [topic.firstPostId, rude.id, held.id, deleted.id]);
  });

  test('in the thread, nothing is approved that has changed or that the thread does not show', async () => {
    const [member, topic] = [await site.member(), await site.admin.startTopic(site.general)];
    const [held, live] = [await member.reply(topic, 'casino'), await member.reply(topic)];
    await member.api('PATCH', `/posts/${live.id}`, { body: 'casino' });
    const page = await site.admin.get(`/t/${topic.id}`);
    assert.deepEqual([page.texts(`#p${live.id} .staff-mark :is(a, button)`)], [['Open in the queue']]);
    await member.api('PATCH', `/posts/${held.id}`, { body: 'casino, and worse' });
    assert.equal((await page.submit('Approve')).status, 409);
  });

  test('the trash can be searched', async () => {
    const [one, two] = [await site.member(), await site.member()];
    const topics = [
      await one.startTopic(site.general, 'Rhubarb', 'Forced'),
      await two.startTopic(site.general, 'Quinces', 'With rhubarb'),
      await two.startTopic(site.general, 'Plums'),
    ];
    const reply = await two.reply(topics[0], 'More rhubarb');
    await two.api('DELETE', `/posts/${reply.id}`);
    await site.admin.act('/topic-deletions', { filter: { ids: topics.map(({ id }) => id) } });
    const idsFor = async (query) => (await site.admin.all(`/mod/trash?${query}`)).map(({ id }) => id);
    assert.deepEqual(await idsFor('text=rhubarb'), [topics[1].id, topics[0].id]);
    assert.deepEqual(await idsFor(`text=rhubarb&author=${two.name}`), [topics[1].id]);
    assert.deepEqual(await idsFor('text=rhubarb&of=posts'), [reply.id]);
    assert.deepEqual(await idsFor('text=rhubarb&to=2020-01-01'), []);
    const page = await (await site.admin.get('/mod/trash')).submit('Filter', { text: 'forced' });
    assert.deepEqual(page.texts('td.wide b'), ['Rhubarb']);
    assert.match((await page.submit('Filter', { author: 'nobody' })).notice, /nobody/);
  });
});

describe('appeals and notices', () => {
  const site = useForum();
  const isUp = async ({ id }) => (await site.guest().call('GET', `/topics/${id}`)).status === 200;

  test('are decided in bulk, passing over one that cannot be', async () => {
    const authors = [await site.member(), await site.member(), await site.member()];
    const topics = await Promise.all(authors.map((author) => author.startTopic(site.general)));
    const moveAll = (list, moveTo) =>
      site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: list.map(({ id }) => id) } });
    const move = await moveAll(topics, await site.category());
    const ids = [];
    for (const author of authors)
      ids.push((await author.api('POST', `/me/notices/${move.id}/appeal`, { body: 'No' })).id);
    const elsewhere = await site.category();
    await moveAll(topics.slice(2), elsewhere);

    const page = await (await site.admin.get('/mod/appeals')).submit('Grant ticked', { ids, reason: 'Sorry' });
    assert.match(page.notice, /^Granted 2 appeals\. 1 was passed over: Action \d+/);
    const places = topics.map(async ({ id }) => (await site.guest().api('GET', `/topics/${id}`)).categoryId);
    assert.deepEqual(await Promise.all(places), [site.general, site.general, elsewhere]);
    const { actionIds } = await site.admin.api('POST', '/mod/appeal-decisions', { ids, grant: false });
    assert.deepEqual([actionIds.length, await site.admin.all('/mod/appeals')], [1, []]);
  });

  test('someone who only replied can appeal, which keeps the topic from the purge and brings back only that one', async () => {
    const [author, replier] = [await site.member(), await site.member()];
    const topics = [
      await author.startTopic(site.general, 'Answered', 'The opening'),
      await author.startTopic(site.general),
    ];
    await replier.reply(topics[0], 'My long answer');
    const deletion = await site.admin.act('/topic-deletions', {
      filter: { ids: topics.map(({ id }) => id) },
      reason: 'Off topic',
    });
    const notice = await (await replier.get('/inbox')).click('Details and appeal');
    assert.match(notice.text, /My long answer.*Off topic/);
    assert.doesNotMatch(notice.text, /Answered|The opening/);
    await notice.submit('Send appeal', { body: 'I spent an hour on that' });

    await site.age('actions', { id: deletion.id }, 40 * DAY);
    await keepHouse(site.forum);
    const appeals = await site.admin.get('/mod/appeals');
    assert.match(appeals.text, /only replied.*Answered.*The opening.*My long answer/);
    await appeals.submit('Grant appeal');
    assert.deepEqual([await isUp(topics[0]), await isUp(topics[1])], [true, false]);
  });

  test('an author is told when their topic is locked, moved, split or merged, and once only', async () => {
    const [author, replier, into] = [
      await site.member(),
      await site.member(),
      await site.admin.startTopic(site.general),
    ];
    const topic = await author.startTopic(site.general, 'Mine');
    const reply = await replier.reply(topic);
    const change = (verb, more = {}) =>
      site.admin.act('/topic-changes', { verb, filter: { ids: [topic.id] }, ...more });
    await change('lock', { reason: 'Heated' });
    await change('lock');
    await change('move', { moveTo: await site.category() });
    await site.admin.act(`/posts/${reply.id}/split`, { title: 'Aside' });
    const merge = await site.admin.act(`/topics/${topic.id}/merge`, { into: into.id });
    const told = async (person) =>
      (await person.all('/me/inbox'))
        .filter(({ kind }) => kind === 'notice')
        .map(({ headline }) => /moderator (\w+)/.exec(headline)[1]);
    assert.deepEqual([await told(author), await told(replier)], [['merged', 'split', 'moved', 'locked'], ['split']]);

    const appeal = await author.api('POST', `/me/notices/${merge.id}/appeal`, { body: 'They differ' });
    await site.admin.act(`/appeals/${appeal.id}/decision`, { grant: true });
    assert.equal((await site.guest().api('GET', `/topics/${topic.id}`)).title, 'Mine');
  });
});
