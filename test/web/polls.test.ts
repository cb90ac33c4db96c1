import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { DAY } from '../../src/forum/time.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('polls', () => {
  const site = useForum();
  let asker;
  let voter;
  const BEDS = { question: 'Which bed?', options: ['North', 'South', 'East'] };
  const ask = (more = {}, who = asker) =>
    who.startTopic(site.general, 'Beds', 'Where?', { poll: { ...BEDS, ...more } });
  const vote = (who, { id, poll }, ...at) =>
    who.call('PUT', `/topics/${id}/vote`, { optionIds: at.map((each) => poll.options[each].id) });
  const pollIn = async ({ id }, who = site.guest()) => (await who.api('GET', `/topics/${id}`)).poll;
  const counts = async (topic, who?) => (await pollIn(topic, who)).options.map(({ votes }) => votes);
  const edit = (who, topic, poll, body = 'Where?') => who.call('PATCH', `/posts/${topic.firstPostId}`, { body, poll });

  before(async () => {
    [asker, voter] = [await site.member(), await site.member()];
    for (const action of ['hold', 'block', 'censor'])
      await site.admin.api('POST', '/mod/words', { pattern: `${action}me`, action });
  });

  test('one is made, voted in, changed and taken back without JavaScript', async () => {
    const fields = {
      title: 'Beds',
      body: 'Where?',
      'poll.question': '<b>Which</b>?',
      'poll.options': 'North\r\n\r\n South \r\n',
    };
    const { path } = await (await asker.get('/new')).submit('Start topic', fields);
    let page = await voter.get(path);
    assert.deepEqual([page.texts('.poll legend'), page.texts('.option bdi')], [['<b>Which</b>?'], ['North', 'South']]);
    const [north, south] = page
      .$('[name=optionIds]')
      .toArray()
      .map((input) => input.attribs.value);

    assert.match((await page.submit('Vote', { optionIds: [] })).text, /Choose an option first/);
    page = await page.submit('Vote', { optionIds: north });
    assert.deepEqual(page.texts('.option .meta'), ['1 · 100%', '0 · 0%']);
    page = await page.submit('Change vote', { optionIds: south });
    assert.deepEqual(page.texts('.option.voted bdi'), ['South']);
    assert.match((await page.submit('Take back', { optionIds: south })).text, /Nobody has voted/);
  });

  test('a bad one is refused by its cause, and comes back as typed', async () => {
    const refusals = [
      [{ 'poll.options': 'North' }, /at least two/],
      [{ 'poll.options': 'North\n North' }, /are the same/],
      [{ 'poll.options': Array.from({ length: 31 }, (_, n) => n).join('\n') }, /at most 30/],
      [{ 'poll.options': 'North\nblockme' }, /blockme/],
      [{ 'poll.question': '' }, /Enter the question/],
      [{ 'poll.closesAt': '2020-01-01T10:00' }, /has passed/],
    ];
    const before = await site.snapshot();
    for (const [changes, cause] of refusals) {
      const fields = {
        title: 'Beds',
        body: 'Where?',
        'poll.question': 'Which?',
        'poll.options': 'North\nSouth',
        ...changes,
      };
      const page = await (await asker.get('/new')).submit('Start topic', fields);
      assert.match(page.texts('.poll-fields[open] .error').join(), cause);
      assert.equal(page.value('poll.options'), fields['poll.options']);
    }
    assert.deepEqual(await site.snapshot(), before);
  });

  test('votes sent together count once, and only options of this poll count', async () => {
    const [single, several] = [await ask(), await ask({ multiple: true })];
    await Promise.all(Array.from({ length: 12 }, (_, n) => vote(voter, single, n % 3)));
    assert.deepEqual((await counts(single)).sort(), [0, 0, 1]);
    assert.match((await vote(voter, single, 0, 1)).body.detail, /only one choice/);
    assert.equal((await vote(voter, { ...several, id: single.id }, 0)).status, 422);
    const { body } = await vote(voter, several, 0, 2, 2);
    assert.deepEqual([body.options.map(({ votes }) => votes), body.voterCount], [[1, 0, 1], 1]);
  });

  test('a vote shows at once on pages that were cached, and nobody sees another’s choice', async () => {
    const topic = await ask();
    const readers = [site.guest(), await site.member()];
    for (const reader of [...readers, ...readers, ...readers]) await reader.get(`/t/${topic.id}`);
    await vote(voter, topic, 1);
    await voter.get(`/t/${topic.id}`);
    for (const reader of readers) {
      const page = await reader.get(`/t/${topic.id}`);
      assert.deepEqual([page.texts('.option .meta')[1], page.texts('.voted')], ['1 · 100%', []]);
    }
  });

  test('hidden results are hidden from the author and from staff too', async () => {
    const [voting, closing] = [
      await ask({ results: 'afterVoting', named: true }),
      await ask({ results: 'afterClosing' }),
    ];
    for (const topic of [voting, closing]) await vote(voter, topic, 0);
    assert.deepEqual(
      [await counts(voting, voter), await counts(closing, voter)],
      [
        [1, 0, 0],
        [null, null, null],
      ],
    );
    for (const reader of [site.guest(), asker, site.admin]) {
      assert.deepEqual(await counts(voting, reader), [null, null, null]);
      assert.equal((await reader.get(`/t/${voting.id}`)).$('.poll progress').length, 0);
      assert.equal((await reader.get(`/p/${voting.firstPostId}/voters`)).status, 403);
    }
    await (await (await asker.get(`/t/${closing.id}`)).click('Close the poll…')).submit('Close the poll');
    assert.deepEqual(await counts(closing), [1, 0, 0]);
    assert.match(
      (await edit(asker, closing, { ...BEDS, results: 'afterClosing' })).body.detail,
      /cannot be opened again/,
    );
  });

  test('voters are named only where that was said before the first vote', async () => {
    const [named, secret] = [await ask({ named: true }), await ask()];
    for (const topic of [named, secret]) await vote(voter, topic, 1);
    const list = await (await site.guest().get(`/t/${named.id}`)).click('1 · 100%');
    assert.deepEqual(list.texts('.cloud .name'), [voter.name]);
    assert.equal((await site.admin.call('GET', `/topics/${secret.id}/voters`)).status, 403);
    assert.equal((await edit(asker, secret, { ...BEDS, named: true })).status, 422);
  });

  test('it can be reworded until the first vote, by nobody after, and its closing time moved', async () => {
    const topic = await ask();
    await edit(asker, topic, { ...BEDS, options: ['South', 'North'] });
    assert.match((await vote(voter, topic, 0)).body.detail, /may have been changed/);
    await vote(voter, { id: topic.id, poll: await pollIn(topic) }, 0);
    for (const editor of [asker, site.admin])
      assert.match((await edit(editor, topic, BEDS)).body.detail, /Votes have been cast/);
    assert.match((await edit(asker, topic, null)).body.detail, /only a moderator/);

    const form = await asker.get(`/p/${topic.firstPostId}/edit`);
    await form.submit('Save changes', { body: 'Where, then?', 'poll.closesAt': '2999-05-01T12:00' });
    assert.equal((await pollIn(topic)).closesAt, '2999-05-01T12:00:00.000Z');
    assert.deepEqual(await counts(topic), [1, 0]);
  });

  test('a held edit cannot replace the options under votes cast while it waited', async () => {
    const topic = await ask();
    assert.equal((await edit(asker, topic, { ...BEDS, options: ['holdme', 'South'] })).body.editWaiting, true);
    const [item] = await site.admin.all(`/mod/queue?postId=${topic.firstPostId}`);
    assert.ok(item.edit.some(({ text, change }) => change === 'added' && text.includes('holdme')));
    await vote(voter, topic, 0);
    await site.admin.act('/verdicts', { verdict: 'approve', ids: [topic.firstPostId] });
    assert.deepEqual((await pollIn(topic)).options.map(({ text, votes }) => [text, votes])[0], ['North', 1]);
  });

  test('word rules, search and reports all read it', async () => {
    const topic = await ask({ options: ['Kohlrabi', 'censorme'] });
    assert.equal((await pollIn(topic)).options[1].text, 'XXXX');
    assert.equal((await voter.api('GET', '/search?q=kohlrabi')).total, 1);
    await voter.api('POST', `/posts/${topic.firstPostId}/reports`, { reason: 'Rude' });
    await edit(asker, topic, null);
    assert.match((await site.admin.get(`/mod/queue?postId=${topic.firstPostId}`)).text, /Kohlrabi ?censorme/);
    assert.equal((await voter.api('GET', '/search?q=kohlrabi')).total, 0);
    assert.equal((await ask({ question: 'holdme?' })).state, 'waiting');
  });

  test('the clock and a lock stop the voting', async () => {
    const [timed, locked] = [
      await ask({ closesAt: new Date(Date.now() + DAY).toISOString() }),
      await ask({ results: 'afterClosing' }),
    ];
    await site.age('polls', { post_id: timed.firstPostId }, 2 * DAY, 'closes_at');
    await site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [locked.id] } });
    assert.match((await vote(voter, timed, 0)).body.detail, /has closed/);
    assert.match((await vote(voter, locked, 0)).body.detail, /locked/);
    assert.deepEqual(await counts(locked), [null, null, null]);
  });

  test('a moderator’s closing or removal is undone with the votes intact', async () => {
    const topic = await ask();
    await vote(voter, topic, 2);
    const latest = async () => (await site.admin.api('GET', '/mod/actions')).items[0];
    await site.admin.api('POST', `/topics/${topic.id}/poll-closing`);
    await site.admin.undo(await latest());
    assert.equal((await pollIn(topic)).closed, false);
    await edit(site.admin, topic, null);
    assert.equal(await pollIn(topic), null);
    await site.admin.undo(await latest());
    assert.deepEqual(await counts(topic), [0, 0, 1]);
  });

  test('no undo rewords it under votes, or opens what its author closed', async () => {
    const undoLatest = async () => {
      const [{ id }] = (await site.admin.api('GET', '/mod/actions')).items;
      return (await site.admin.call('POST', `/mod/actions/${id}/undo`)).body.detail;
    };
    const [reworded, postponed] = [await ask(), await ask()];
    await edit(site.admin, reworded, { ...BEDS, options: ['Sun', 'Shade'] });
    await vote(voter, { id: reworded.id, poll: await pollIn(reworded) }, 0);
    assert.match(await undoLatest(), /Votes have been cast since/);
    await edit(site.admin, postponed, { ...BEDS, closesAt: '2999-01-01' });
    await asker.api('POST', `/topics/${postponed.id}/poll-closing`);
    assert.match(await undoLatest(), /edited/);
  });

  test('restoring a revision restores its poll', async () => {
    const topic = await ask();
    await edit(asker, topic, { ...BEDS, options: ['Rude', 'Ruder'] });
    await site.admin.post(`/p/${topic.firstPostId}/revert`, { to: 1 });
    assert.deepEqual(
      (await pollIn(topic)).options.map(({ text }) => text),
      BEDS.options,
    );
  });

  test('a spammer’s votes go with them, and return on undo', async () => {
    const [topic, spammer] = [await ask({ multiple: true }), await site.member()];
    await vote(spammer, topic, 0, 1);
    await vote(voter, topic, 1);
    const shown = async () =>
      (await site.guest().get(`/t/${topic.id}`))
        .texts('.option .meta')
        .map((text) => text[0])
        .join('');
    assert.deepEqual([await shown(), await shown(), await shown()], ['120', '120', '120']);
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id] });
    assert.equal(await shown(), '010');
    await vote(voter, topic);
    assert.equal((await edit(asker, topic, BEDS)).status, 422);
    await vote(voter, topic, 1);
    await site.admin.undo(removal);
    assert.equal(await shown(), '120');
  });

  test('it stays with its post through a merge', async () => {
    const [topic, into] = [await ask(), await ask()];
    await site.admin.act(`/topics/${topic.id}/merge`, { into: into.id });
    const page = await (await voter.get(`/t/${into.id}`)).submit(
      'Vote',
      { optionIds: topic.poll.options[0].id },
      `#p${topic.firstPostId}`,
    );
    assert.deepEqual(page.texts(`#p${topic.firstPostId} .voted bdi`), ['North']);
    const closed = await asker.api('POST', `/topics/${topic.id}/poll-closing`);
    assert.deepEqual([closed.voterCount, closed.closed, (await pollIn(into)).closed], [1, true, false]);
  });

  test('a member’s export has their polls and votes, and after erasure the votes count without a name', async () => {
    const member = await site.member();
    const topic = await ask({ named: true }, member);
    await vote(member, topic, 1);
    const data = JSON.parse((await member.get('/settings/data.json')).html);
    assert.deepEqual([data.polls[0].wording, data.votes[0].position], ['Which bed?\nNorth\nSouth\nEast', 2]);
    await member.post('/settings/data', { currentPassword: PASSWORD });
    const voters = await voter.all(`/topics/${topic.id}/voters?optionId=${topic.poll.options[1].id}`);
    assert.deepEqual(
      voters.map(({ name }) => name),
      ['Former member'],
    );
  });
});
