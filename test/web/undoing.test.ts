import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { DAY } from '../../src/forum/time.ts';
import { publishDueAnnouncements } from '../../src/forum/writing/announcements.ts';
import { useForum } from '../support/forum.ts';

describe('an undo that would show posts to more people', () => {
  const site = useForum();
  const guestReads = async (id) => (await site.guest().call('GET', `/posts/${id}`)).status === 200;
  const move = (topic, moveTo) =>
    site.admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [topic.id] } });
  const undo = (action, body = {}) => site.admin.call('POST', `/mod/actions/${action.id}/undo`, body);

  async function scene() {
    const [author, vault] = [await site.member(), await site.category(undefined, { private: true })];
    const topic = await author.startTopic(await site.category());
    return { author, vault, topic, reply: await author.reply(topic) };
  }

  /** Each takes the reply into the vault, and says which topic it is in there. */
  const ways = {
    move: async ({ topic, vault }) => [await move(topic, vault), topic],
    async merge({ topic, vault }) {
      const into = await site.admin.startTopic(vault);
      return [await site.admin.act(`/topics/${topic.id}/merge`, { into: into.id }), into];
    },
    async split({ reply, vault }) {
      const action = await site.admin.act(`/posts/${reply.id}/split`, { title: 'Aside', categoryId: vault });
      return [action, { id: action.topicId }];
    },
    async 'category’s deletion'({ topic, vault }) {
      await site.admin.post(`/mod/categories/${topic.categoryId}/delete`, { moveTo: vault });
      return [(await site.admin.all('/mod/actions?kind=category.delete'))[0], topic];
    },
  };
  for (const [way, hide] of Object.entries(ways)) {
    test(`of a ${way} needs a confirmation, and only if something was written since`, async () => {
      const quiet = await scene();
      assert.equal((await undo((await hide(quiet))[0])).status, 200);

      const given = await scene();
      const [action, place] = await hide(given);
      const secret = await site.admin.reply(place, 'Between us', given.reply.id);
      const before = await site.snapshot();
      const refused = await undo(action);
      assert.deepEqual([refused.status, await site.snapshot()], [409, before]);
      assert.match(refused.body.detail, /would show 1 post to people/);
      assert.equal((await undo(action, { widen: true })).status, 200);
      assert.equal(await guestReads(secret.id), true);
    });
  }

  test('shows those posts on its page, and asks again if there are more by then', async () => {
    const { topic, vault } = await scene();
    const action = await move(topic, vault);
    const first = await site.admin.reply(topic, 'Between us');
    const page = await (await site.admin.get(`/mod/actions/${action.id}`)).submit('Undo');
    assert.match(page.text, /More people could then read 1 post.*Between us/);
    assert.equal((await page.submit('Undo')).status, 409);

    await site.admin.reply(topic, 'And another thing');
    const again = await page.submit('Undo', { widen: 1 });
    assert.deepEqual([again.status, await guestReads(first.id)], [409, false]);
    assert.match(again.text, /2 posts.*And another thing/);
    await again.submit('Undo', { widen: 1 });
    assert.equal(await guestReads(first.id), true);
  });

  test('counts an edit, a topic merged in, and an old category that has been opened', async () => {
    const edited = await scene();
    const first = await move(edited.topic, edited.vault);
    await site.admin.api('PATCH', `/posts/${edited.reply.id}`, { body: 'With a note for staff' });

    const merged = await scene();
    const older = await site.admin.startTopic(merged.vault);
    const second = await move(merged.topic, merged.vault);
    await site.admin.act(`/topics/${older.id}/merge`, { into: merged.topic.id });

    const [{ vault: from }, { vault: to }] = [await scene(), await scene()];
    const third = await move(await site.admin.startTopic(from), to);
    await (await site.admin.get(`/mod/categories/${from}`)).submit('Save category', { readBy: 'everyone' });
    for (const action of [first, second, third]) assert.equal((await undo(action)).status, 409);
  });

  test('counts what was split off before its topic went back', async () => {
    const { topic, vault } = await scene();
    const moved = await move(topic, vault);
    const secret = await site.admin.reply(topic, 'Between us');
    const split = await site.admin.act(`/posts/${secret.id}/split`, { title: 'For staff' });
    assert.equal((await undo(moved)).status, 200);
    assert.deepEqual([(await undo(split)).status, await guestReads(secret.id)], [409, false]);
  });

  test('counts tags that were added meanwhile', async () => {
    const { topic, vault } = await scene();
    const action = await move(topic, vault);
    await site.admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'Its opening post.', tags: ['suspect'] });
    assert.equal((await undo(action)).status, 409);
  });

  test('includes bringing back a deleted or edited post whose topic has since gone public', async () => {
    const ways = [
      ({ id }) => site.admin.act('/post-deletions', { filter: { ids: [id] } }),
      async ({ id }) => {
        await site.admin.api('PATCH', `/posts/${id}`, { body: 'Redacted' });
        return (await site.admin.all('/mod/actions?kind=post.edit'))[0];
      },
    ];
    for (const takeAway of ways) {
      const [quiet, { topic, vault, reply }] = [await scene(), await scene()];
      const harmless = await takeAway(quiet.reply);
      await move(quiet.topic, site.general);
      assert.equal((await undo(harmless)).status, 200);

      await move(topic, vault);
      const action = await takeAway(reply);
      await move(topic, site.general);
      assert.equal((await undo(action)).status, 409);
      assert.match((await site.admin.post(`/actions/${action.id}/undo`)).text, /More people could then read 1 post/);
      assert.equal((await undo(action, { widen: true })).status, 200);
    }
  });

  test('and the list of appeals asks about such a post too', async () => {
    const { author, topic, reply } = await scene();
    const club = await site.category(undefined, { readBy: 'members' });
    await move(topic, club);
    const deletion = await site.admin.act('/post-deletions', { filter: { ids: [reply.id] } });
    await author.post(`/notices/${deletion.id}`, { body: 'Unfair' });
    await move(topic, site.general);
    const [appeal] = await site.admin.all('/mod/appeals');
    assert.equal(appeal.widening.count, 1);
    await site.admin.post(`/mod/appeals/${appeal.id}`, { grant: true, widen: true });
    assert.equal(await guestReads(reply.id), true);
  });

  test('includes giving a role back, and granting an appeal', async () => {
    const { author, topic, vault } = await scene();
    const former = await site.member(undefined, 'moderator');
    const [demotion, moved] = [
      await site.admin.act(`/members/${former.id}/roles`, { roleIds: [] }),
      await move(topic, vault),
    ];
    const secret = await site.admin.reply(topic, 'Between us');
    assert.equal((await undo(demotion)).status, 409);

    const { id } = await author.api('POST', `/me/notices/${moved.id}/appeal`, { body: 'Where has it gone?' });
    assert.equal((await site.admin.call('POST', `/mod/appeals/${id}/decision`, { grant: true })).status, 409);
    assert.equal((await site.admin.call('POST', '/mod/appeal-decisions', { ids: [id], grant: true })).status, 409);
    const page = await site.admin.get('/mod/appeals');
    assert.match(page.text, /More people could then read 1 post.*Between us/);
    await page.submit('Grant appeal', { widen: 1 });
    assert.equal(await guestReads(secret.id), true);
  });
});

describe('undoing', () => {
  const site = useForum();
  const htmlOf = async (id) => (await site.guest().api('GET', `/posts/${id}`)).html.trim();
  const queued = (id) => site.admin.all(`/mod/queue?postId=${id}`);

  async function rejectedEdit() {
    const [author, word] = [await site.member(), `casino${(await site.db('word_rules')).length}x`];
    await site.admin.api('POST', '/mod/words', { pattern: word, action: 'hold' });
    const { firstPostId: id } = await author.startTopic(site.general, 'Title', 'first');
    await author.api('PATCH', `/posts/${id}`, { body: `${word} second` });
    const rejection = await site.admin.act('/verdicts', { verdict: 'dismiss', ids: [id] });
    const appeal = await author.api('POST', `/me/notices/${rejection.id}/appeal`, { body: 'Why?' });
    return { author, id, word, grant: () => site.admin.act(`/appeals/${appeal.id}/decision`, { grant: true }) };
  }

  test('a rejection puts the edit back in the queue', async () => {
    const { id, word, grant } = await rejectedEdit();
    assert.match((await site.admin.get('/mod/appeals')).text, new RegExp(`${word} second`));
    await grant();
    await site.admin.act('/verdicts', { verdict: 'approve', ids: [id] });
    assert.equal(await htmlOf(id), `<p>${word} second</p>`);
  });

  test('a rejection leaves a newer edit as it is', async () => {
    const { author, id, grant } = await rejectedEdit();
    await author.api('PATCH', `/posts/${id}`, { body: 'third' });
    assert.match((await site.admin.get('/mod/appeals')).text, /A newer edit has taken this one’s place/);
    await grant();
    assert.deepEqual([await htmlOf(id), await queued(id)], ['<p>third</p>', []]);
  });

  test('a rejection leaves only the newer held edit to approve, which is the one shown', async () => {
    const { author, id, word, grant } = await rejectedEdit();
    await author.api('PATCH', `/posts/${id}`, { body: `${word} third` });
    await grant();
    const [item] = await queued(id);
    assert.deepEqual([await htmlOf(id), item.reasons.length], ['<p>first</p>', 1]);
    const page = await site.admin.get(`/mod/queue?postId=${id}`);
    assert.deepEqual(page.texts('ins'), [`${word} third`]);
    await page.submit('Approve edit');
    assert.equal(await htmlOf(id), `<p>${word} third</p>`);
  });

  test('a scheduled announcement, or taking it down, keeps it unpublished until it gets a date again', async () => {
    const schedule = () =>
      site.admin.startTopic(site.general, 'Soon', 'News', { announcement: true, publishAt: '2999-01-01' });
    const [takenDown, undone] = [await schedule(), await schedule()];
    await site.admin.undo((await site.admin.all('/mod/actions?kind=announcement.start'))[0]);
    await site.admin.act(`/topics/${takenDown.id}/announcement`, { announced: false });
    const statusOf = async ({ id }) => (await site.guest().call('GET', `/topics/${id}`)).status;
    await site.db('topics').whereIn('id', [undone.id, takenDown.id]).update({ publish_at: 1 });
    await publishDueAnnouncements(site.forum);
    assert.deepEqual([await statusOf(undone), await statusOf(takenDown)], [404, 404]);
    assert.match((await site.admin.get(`/t/${undone.id}`)).text, /called off/);

    await site.admin.act(`/topics/${undone.id}/announcement`, { announced: true });
    await publishDueAnnouncements(site.forum);
    assert.equal(await statusOf(undone), 200);
  });

  test('a category’s deletion is refused while another has its name, on appeal too', async () => {
    const [author, id] = [await site.member(), await site.category('Seeds')];
    await author.startTopic(id);
    await site.admin.post(`/mod/categories/${id}/delete`);
    const [deletion] = await site.admin.all('/mod/actions?kind=category.delete');
    const twin = await site.category('SEEDS');
    const appeal = await author.api('POST', `/me/notices/${deletion.id}/appeal`, { body: 'Mine!' });
    for (const [path, body] of [[`/actions/${deletion.id}/undo`], [`/appeals/${appeal.id}/decision`, { grant: true }]])
      assert.match((await site.admin.call('POST', `/mod${path}`, body)).body.detail, /now called “SEEDS”/);
    await site.admin.post(`/mod/categories/${twin}`, { name: 'Seedlings' });
    assert.equal((await site.admin.undo(deletion)).state, 'undone');
  });

  test('a lock is refused while a later one also holds the topic', async () => {
    const topic = await site.admin.startTopic(site.general);
    const lock = () => site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [topic.id] } });
    const [first, second] = [await lock(), await lock()];
    assert.equal((await site.admin.call('POST', `/mod/actions/${first.id}/undo`)).status, 409);
    for (const action of [second, first]) await site.admin.undo(action);
    assert.equal((await site.guest().api('GET', `/topics/${topic.id}`)).locked, false);
  });

  test('a lifting is refused once the member was suspended again, and so is an unlocking', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general);
    const set = (verb) => site.admin.act('/topic-changes', { verb, filter: { ids: [topic.id] } });
    await set('lock');
    const unlocking = await set('unlock');
    await set('lock');
    await site.admin.act(`/members/${member.id}/suspension`, { reason: 'Rude' });
    const lifting = await site.admin.act(`/members/${member.id}/reinstatement`);
    await site.admin.act('/spam-removals', { ids: [member.id] });
    for (const { id } of [unlocking, lifting])
      assert.equal((await site.admin.call('POST', `/mod/actions/${id}/undo`)).status, 409);
  });

  test('an author’s part of an edit includes its tags', async () => {
    const member = await site.member();
    const topic = await member.startTopic(site.general, 'Title', 'Mine', { tags: ['mine'] });
    await site.admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'Theirs', tags: ['theirs'] });
    const [{ id }] = await site.admin.all('/mod/actions?kind=post.edit');
    await site.admin.act(`/actions/${id}/undo`, { memberId: member.id });
    assert.deepEqual((await member.get(`/t/${topic.id}`)).texts('.about a.badge'), ['mine']);
  });

  test('a deletion, on a bystander’s appeal, leaves a spammer’s topic in the trash', async () => {
    const [spammer, bystander] = [await site.member(), await site.member()];
    const topic = await spammer.startTopic(site.general);
    await bystander.reply(topic);
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    await bystander.post(`/notices/${deletion.id}`, { body: 'My reply!' });
    await site.admin.act('/spam-removals', { ids: [spammer.id] });
    const appeal = await site.db('appeals').where({ action_id: deletion.id }).first();
    await site.admin.post(`/mod/appeals/${appeal.id}`, { grant: true });
    assert.equal((await site.db('appeals').where({ id: appeal.id }).first()).state, 'granted');
    assert.equal((await site.guest().call('GET', `/topics/${topic.id}`)).status, 404);
  });

  test('one member’s part of a bulk action leaves the others’', async () => {
    const [spammer, innocent] = [await site.member(), await site.member()];
    const topics = [await spammer.startTopic(site.general), await innocent.startTopic(site.general, 'Honest')];
    const removal = await site.admin.act('/spam-removals', { ids: [spammer.id, innocent.id] });
    const confirmation = await (await site.admin.get(`/mod/actions/${removal.id}`)).click(
      `Undo their part… (${innocent.name})`,
    );
    assert.match(confirmation.text, /Honest/);
    await confirmation.submit(`Undo ${innocent.name}’s part`);

    const statuses = topics.map(async ({ id }) => (await site.guest().call('GET', `/topics/${id}`)).status);
    assert.deepEqual(await Promise.all(statuses), [404, 200]);
    await innocent.reply(topics[1]);
    assert.match((await innocent.get(`/notices/${removal.id}`)).text, /This has been undone/);
    assert.doesNotMatch((await spammer.get(`/notices/${removal.id}`)).text, /This has been undone/);
    assert.deepEqual(
      (await site.admin.all(`/mod/actions/${removal.id}/members`)).map(({ id }) => id),
      [spammer.id],
    );
    assert.equal(
      (await site.admin.call('POST', `/mod/actions/${removal.id}/undo`, { memberId: innocent.id })).status,
      409,
    );
  });
});

describe('the journal', () => {
  const site = useForum();
  const rowsOf = async ({ id }) => (await site.db('changes').where({ action_id: id })).length;
  const refusalOf = async ({ id }) => (await site.admin.call('POST', `/mod/actions/${id}/undo`)).body.detail;
  const recordOf = async ({ id }) => (await site.admin.get(`/mod/members/${id}`)).texts('main p.meta')[0];
  const deleteOneOf = async (author) =>
    site.admin.act('/topic-deletions', { filter: { ids: [(await author.startTopic(site.general)).id] } });
  const later = async (days) => {
    await site.age('actions', {}, days * DAY);
    await keepHouse(site.forum);
  };

  test('drops what was undone or purged a month ago, and keeps the record and the cause', async () => {
    await site.settings({ undoDays: 0 });
    const author = await site.member();
    const [undone, purged] = [await deleteOneOf(author), await deleteOneOf(author)];
    const pin = await site.admin.act('/topic-changes', {
      verb: 'pin',
      filter: { ids: [(await author.startTopic(site.general)).id] },
    });
    await site.admin.undo(undone);
    const purge = await site.admin.act('/purges', { all: true });
    const record = await recordOf(author);
    assert.match(record, /1 removal/);

    await later(20);
    assert.deepEqual([await rowsOf(undone), await rowsOf(purged)], [1, 1]);
    await later(4000);
    assert.deepEqual([await rowsOf(undone), await rowsOf(purged), await rowsOf(pin)], [0, 0, 1]);
    assert.equal(await recordOf(author), record);
    assert.match(await refusalOf(purged), new RegExp(`^Action ${purge.id} `));
    assert.equal((await site.admin.undo(pin)).state, 'undone');
  });

  test('past the age limit keeps only standing suspensions, and what an open appeal needs', async () => {
    await site.settings({ undoDays: 60 });
    const [warned, suspended, appellant] = [await site.member(), await site.member(), await site.member()];
    const lock = async (author) =>
      site.admin.act('/topic-changes', { verb: 'lock', filter: { ids: [(await author.startTopic(site.general)).id] } });
    const warning = await site.admin.act(`/members/${warned.id}/warning`, { reason: 'Rude' });
    const old = await lock(warned);
    const suspension = await site.admin.act(`/members/${suspended.id}/suspension`, { reason: 'Rude' });
    const appealed = await lock(appellant);
    const appeal = await appellant.api('POST', `/me/notices/${appealed.id}/appeal`, { body: 'Why?' });
    await later(61);

    assert.deepEqual([await rowsOf(old), await rowsOf(suspension), await rowsOf(appealed)], [0, 1, 1]);
    assert.match(await refusalOf(old), /age limit/);
    assert.equal((await site.admin.api('GET', `/mod/actions/${old.id}`)).undoable, false);
    assert.equal((await warned.call('POST', `/me/notices/${warning.id}/appeal`, { body: 'Late' })).status, 409);
    assert.match(await recordOf(warned), /1 warning/);
    await suspended.api('POST', `/me/notices/${suspension.id}/appeal`, { body: 'Still?' });
    await site.admin.act(`/appeals/${appeal.id}/decision`, { grant: true });
  });
});
