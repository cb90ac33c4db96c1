import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { keepHouse } from '../../src/forum/runtime/housekeeping.ts';
import { storeTopic } from '../../src/forum/store/posts.ts';
import { DAY } from '../../src/forum/time.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

describe('the console', () => {
  const site = useForum();
  const total = async (category) => (await site.guest().api('GET', `/topics?categoryId=${category}`)).total;
  const settled = (page) =>
    eventually(async () => !(await page.visitor.get(page.path)).$('progress').length && page.visitor.get(page.path));

  function flood(category, authors, count, title, createdAt = Date.now()) {
    return transact(site.db, async (trx) => {
      for (let n = 0; n < count; n++) {
        const post = {
          authorId: authors[n % authors.length].id,
          body: 'x',
          text: 'x',
          format: 'markdown',
          held: false,
          createdAt,
        };
        await storeTopic(trx, { category_id: category, title: `${title} ${n}` }, post);
      }
    });
  }

  test('listings filter by category, author, text and dates, and sort', async () => {
    const [a, b, category] = [await site.member('alder'), await site.member('birch'), await site.category()];
    await flood(category, [a], 2, 'Leeks', Date.UTC(2020, 4, 10, 23, 59));
    await flood(category, [b], 1, 'Beets');
    const titles = async (query) =>
      (await site.admin.get(`/mod/topics?categoryId=${category}&${query}`)).texts('td .title');
    assert.deepEqual(await titles('sort=title&direction=asc'), ['Beets 0', 'Leeks 0', 'Leeks 1']);
    assert.deepEqual(await titles('author=BIRCH'), ['Beets 0']);
    assert.deepEqual(await titles('text=leeks'), ['Leeks 1', 'Leeks 0']);
    assert.deepEqual(await titles('from=2020-05-10&to=2020-05-10'), ['Leeks 1', 'Leeks 0']);
    assert.deepEqual(await titles('from=2020-05-11'), ['Beets 0']);
    assert.deepEqual((await site.admin.get('/mod/posts?author=alder')).texts('.total'), ['2 posts']);
    assert.deepEqual(
      (await site.admin.get(`/mod/members?categoryId=${category}&sort=name&direction=asc`)).texts('td bdi'),
      ['alder', 'birch'],
    );
    assert.match((await site.admin.get('/mod/topics?author=nobody')).$('#author-error').text(), /No member is named/);
  });

  test('all that match go, across pages, but not a topic started after the confirmation was shown', async () => {
    const [member, category] = [await site.member(), await site.category()];
    await flood(category, [member], 60, 'Casino');
    await member.startTopic(category, 'Innocent');
    const matching = await (await site.admin.get('/mod/topics?text=casino')).click('Select all 60 that match');
    const confirmation = await matching.submit('Delete…');
    assert.match(confirmation.text, /60 topics with 60 posts, started by 1 member/);
    await member.startTopic(category, 'Casino night for the church roof');
    const done = await confirmation.submit('Delete 60 topics', { reason: 'advertising' });
    assert.deepEqual([done.notice, await total(category)], ['Deleted 60 topics.', 2]);
    assert.match((await site.admin.get('/mod/log')).text, /Deleted 60 topics quince\s*advertising/);
    await done.submit('Undo');
    assert.equal(await total(category), 62);
  });

  test('any word survives the way from filter to confirmation', async () => {
    const category = await site.category();
    for (const title of ['True or false', 'Neither']) await site.admin.startTopic(category, title);
    const listing = await site.admin.get(`/mod/topics?text=false&categoryId=${category}&all=1`);
    assert.equal((await (await listing.submit('Delete…')).submit('Delete 1 topic')).notice, 'Deleted 1 topic.');
    await site.admin.act('/purges', { all: true });
  });

  test('an empty or misspelt filter deletes nothing', async () => {
    const before = await site.snapshot();
    for (const filter of [
      {},
      { ids: [] },
      { all: false },
      { autor: 'x', all: true },
      { text: '', all: true },
      { text: '!!' },
      { author: 'nobody' },
    ]) {
      assert.equal(
        (await site.admin.call('POST', '/mod/topic-deletions', { filter })).status,
        422,
        JSON.stringify(filter),
      );
    }
    assert.match((await (await site.admin.get('/mod/topics')).submit('Delete…')).notice, /Nothing is selected/);
    assert.deepEqual(await site.snapshot(), before);
  });

  test('overlapping deletions never restore each other’s topics', async () => {
    const category = await site.category();
    const [first] = [await site.admin.startTopic(category), await site.admin.startTopic(category)];
    const one = await site.admin.act('/topic-deletions', { filter: { ids: [first.id] } });
    const all = await site.admin.act('/topic-deletions', { filter: { categoryId: category } });
    await site.admin.undo(all);
    assert.deepEqual([all.total, await total(category)], [1, 1]);
    await site.admin.undo(one);
    assert.equal(await total(category), 2);
    assert.equal((await site.admin.call('POST', `/mod/actions/${one.id}/undo`)).status, 409);
  });

  test('1,000 spam topics from 20 accounts go in five clicks, and come back in one', async () => {
    const [category, moderator, spammers] = [await site.category(), await site.member(undefined, 'moderator'), []];
    for (let n = 0; n < 20; n++) spammers.push(await site.member());
    await flood(category, spammers, 1000, 'Cheap pills');

    const listing = await (await (await moderator.get('/mod')).click('Topics')).submit('Filter', { text: 'pills' });
    const confirmation = await (await listing.click(/^Select all/)).submit('Remove authors as spammers…');
    const running = await confirmation.submit('Remove 20 spammers');
    assert.match(running.path, /^\/mod\/actions\/\d+$/);
    const done = await settled(running);
    assert.equal(await total(category), 0);
    assert.equal(
      (await spammers[0].call('POST', '/topics', { categoryId: category, title: 'x', body: 'x' })).status,
      403,
    );
    assert.equal((await spammers[19].api('GET', '/me/inbox')).total, 1);

    await settled(await done.submit('Undo'));
    assert.equal(await total(category), 1000);
    await spammers[0].startTopic(category);
  });

  test('all topics need a typed confirmation, and can be undone midway', async () => {
    const before = (await site.guest().api('GET', '/topics')).total;
    const confirmation = await (await site.admin.get('/mod/topics')).click('Delete all topics…');
    assert.equal((await confirmation.submit(/^Delete/, { confirmation: 'yes' })).status, 422);
    assert.equal((await site.guest().api('GET', '/topics')).total, before);
    const running = await confirmation.submit(/^Delete/, { confirmation: 'delete all topics' });
    assert.match((await settled(await running.submit(/undo$/i))).text, /Undone/);
    assert.equal((await site.guest().api('GET', '/topics')).total, before);
  });

  test('the trash restores and purges, and undo then names the purge', async () => {
    const topic = await site.admin.startTopic(site.general, 'Binned');
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [topic.id] } });
    const restored = await (await site.admin.get('/mod/trash')).submit('Restore', { ids: topic.id });
    assert.equal((await site.guest().get(`/t/${topic.id}`)).status, 200);
    const trash = await restored.submit('Undo');
    await (await trash.submit('Purge…', { ids: topic.id })).submit('Purge');
    assert.deepEqual(await site.db('posts').where({ topic_id: topic.id }), []);
    assert.match(
      (await site.admin.call('POST', `/mod/actions/${deletion.id}/undo`)).body.detail,
      /Purged 1 item.*stands in the way/,
    );
  });

  test('emptying the trash spares what was deleted after the confirmation was shown', async (t) => {
    const topics = [await site.admin.startTopic(site.general), await site.admin.startTopic(site.general)];
    const ids = topics.map((topic) => topic.id);
    await site.admin.act('/topic-deletions', { filter: { ids: [ids[0]] } });
    const confirmation = await site.admin.get('/mod/trash/purge?all=1');
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 1 });
    await site.admin.act('/topic-deletions', { filter: { ids: [ids[1]] } });
    t.mock.timers.reset();
    await settled(await confirmation.submit(/^Purge/));
    assert.deepEqual(await site.db('topics').whereIn('id', ids).pluck('id'), [ids[1]]);
  });

  test('after 30 days the trash is purged by itself', async () => {
    const topics = [];
    for (const days of [29, 31]) {
      topics.push(await site.admin.startTopic(site.general));
      const { id } = await site.admin.act('/topic-deletions', { filter: { ids: [topics.at(-1).id] } });
      await site
        .db('actions')
        .where({ id })
        .update({ created_at: Date.now() - days * DAY });
    }
    await keepHouse(site.forum);
    assert.deepEqual(
      await site
        .db('topics')
        .whereIn(
          'id',
          topics.map((topic) => topic.id),
        )
        .pluck('id'),
      [topics[0].id],
    );
  });

  test('a category is reordered, and deleted with its topics moved or not, and undone', async () => {
    const [from, to] = [await site.category('Sheds'), await site.category('Barns')];
    await site.admin.startTopic(from);
    const shifted = await (await site.admin.get('/mod/categories')).submit('Move Barns up');
    assert.deepEqual(shifted.texts('td .category').slice(-2), ['Barns', 'Sheds']);
    assert.equal((await site.admin.call('POST', '/categories', { name: 'SHEDS' })).status, 422);
    for (const [moveTo, moved] of [
      [to, 1],
      ['', 0],
    ]) {
      const done = await (await shifted.click('Delete Sheds')).submit('Delete the category', { moveTo });
      assert.deepEqual([(await site.guest().get(`/c/${from}`)).status, await total(to)], [404, moved]);
      await done.submit('Undo');
      assert.deepEqual([await total(from), await total(to)], [1, 0]);
    }
  });

  test('nothing goes back into a deleted category, by undo or from the trash', async () => {
    const category = await site.category();
    const [moved, binned] = [await site.admin.startTopic(category), await site.admin.startTopic(category)];
    const move = await site.admin.act('/topic-changes', {
      verb: 'move',
      moveTo: site.general,
      filter: { ids: [moved.id] },
    });
    const deletion = await site.admin.act('/topic-deletions', { filter: { ids: [binned.id] } });
    await site.admin.post(`/mod/categories/${category}/delete`);
    for (const [path, input] of [
      [`/actions/${move.id}/undo`],
      [`/actions/${deletion.id}/undo`],
      ['/restorations', { ids: [binned.id] }],
    ]) {
      const { status, body } = await site.admin.call('POST', `/mod${path}`, input);
      assert.equal(status, 409, path);
      assert.match(body.detail, /Deleted the category.*stands in the way/);
    }
  });

  test('the log exports as CSV in which a reason stays text, and its public form hides reasons and private work', async () => {
    const hidden = await site.category('Back room', { private: true });
    for (const category of [site.general, hidden]) {
      const topic = await site.admin.startTopic(category, 'Unspeakable');
      await site.admin.act('/topic-changes', {
        verb: category === hidden ? 'pin' : 'lock',
        filter: { ids: [topic.id] },
        reason: '=SUM(A1)',
      });
    }
    const { html } = await (await site.admin.get('/mod/log?kind=topics.lock')).click('Export CSV');
    assert.match(
      html,
      /^id,time.*\r\n\d+,[^,]+,quince,topics.lock,Locked 1 topic,quince,Unspeakable,'=SUM\(A1\),done\r\n$/,
    );

    assert.equal((await site.guest().get('/log')).status, 404);
    await site.settings({ publicLog: true });
    const { text } = await (await site.guest().get('/')).click('Moderation log');
    assert.match(text, /Locked 1 topic/);
    assert.doesNotMatch(text, /Pinned|Unspeakable|SUM|Back room/);
  });
});
