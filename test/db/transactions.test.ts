import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { deferred } from '../../src/db/deferred.ts';
import { actorOf } from '../../src/forum/access/actor.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { viewOf } from '../../src/forum/reading/posts.ts';
import { recount } from '../../src/forum/store/tallies.ts';
import { editPost } from '../../src/forum/writing/editing.ts';
import { replyInTopic, reply as replyToPost, screenReply } from '../../src/forum/writing/replying.ts';
import { onMysql } from '../support/database.ts';
import { useForum } from '../support/forum.ts';

describe('transactions that run together', () => {
  const site = useForum();

  test('one that fails takes only its own writes with it', async () => {
    const outcomes = await Promise.allSettled(
      ['a', 'b', 'c'].map((id) =>
        transact(site.db, async (trx) => {
          await trx('submissions').insert({ id, created_at: Date.now() });
          if (id === 'b') throw new Error('refused');
          return id;
        }),
      ),
    );
    assert.deepEqual(
      outcomes.map((outcome) => outcome.value ?? outcome.reason.message),
      ['a', 'refused', 'c'],
    );
    assert.deepEqual(await site.db('submissions').orderBy('id').pluck('id'), ['a', 'c']);
  });

  test('a refusal costs its neighbours one more try, and they still share it', async () => {
    const runs = new Map();
    const outcomes = await Promise.allSettled(
      Array.from({ length: 10 }, (_, n) =>
        transact(
          site.db,
          async (trx) => {
            runs.set(trx, [...(runs.get(trx) ?? []), n]);
            if (n === 9) throw new Error('refused');
          },
          'test',
        ),
      ),
    );
    assert.equal(outcomes.filter(({ status }) => status === 'fulfilled').length, 9);
    assert.deepEqual(
      [...runs.values()].map((batch) => batch.join('')),
      ['0123456789', '012345678', '9'],
    );
  });

  test('nothing joins a batch once its deferred writes have begun to take their locks', async () => {
    let late: Promise<unknown>;
    const writes = deferred(async () => {
      late = transact(site.db, async (trx) => ({ trx }), 'test');
    });
    const first = await transact(site.db, async (trx) => ({ trx, added: writes.add(trx, 1) }), 'test');
    assert.notEqual((await late).trx, first.trx);
  });

  test('a reply that waits for its topic does not hold up replies to others', { skip: !onMysql }, async () => {
    const [held, free] = [await site.admin.startTopic(site.general), await site.admin.startTopic(site.general)];
    const holder = await site.db.transaction();
    await holder('topics').where({ id: held.id }).forUpdate();
    const asked = new Promise((resolve) =>
      site.db.on('query', ({ sql }) => /topics.*for update/.test(sql) && resolve(sql)),
    );
    const waiting = site.admin.reply(held);
    await asked;
    await site.admin.reply(free);
    await holder.commit();
    assert.equal((await waiting).topicId, held.id);
  });

  test('a form that is sent again gets its first answer, even if it would now be refused', async () => {
    const topic = await site.admin.startTopic(site.general);
    const send = () => site.admin.post(`/p/${topic.firstPostId}/reply`, { _once: 'twice', body: 'Sow bindweed.' });
    await send();
    await site.admin.api('POST', '/mod/words', { pattern: 'bindweed', action: 'block' });
    const again = await send();
    assert.deepEqual([again.status, again.postIds.length], [200, 2]);
    assert.equal((await site.admin.call('POST', '/topics/99999/posts', { body: 'bindweed' })).status, 404);
  });

  test('text that was rolled back is never shown under a later post’s id', async () => {
    const topic = await site.admin.startTopic(site.general);
    const actor = actorOf(await site.forum.site(), await site.db('members').where({ id: site.admin.id }).first());
    // Twice, since the cache of HTML keeps a value only when it is offered again.
    const showAndRollBack = async (write) => {
      const shown = [];
      for (let time = 0; time < 2; time++) {
        const work = async (trx) => {
          shown.push(await write(trx));
          throw new Error('Rolled back');
        };
        await assert.rejects(transact(site.db, work), /Rolled back/);
      }
      assert.match(shown[1].html, /Withdrawn/);
      return shown[1];
    };
    const htmlOf = async (id) =>
      (await site.admin.all(`/topics/${topic.id}/posts`)).find((post) => post.id === id).html;

    const lostEdit = await showAndRollBack(async (trx) => {
      await editPost(trx, actor, topic.firstPostId, { body: 'Withdrawn', reason: '' });
      return viewOf(trx, actor, topic.firstPostId);
    });
    const edit = await site.admin.api('PATCH', `/posts/${topic.firstPostId}`, { body: 'Edited' });
    assert.equal(edit.revision, lostEdit.revision);
    assert.equal((await htmlOf(edit.id)).trim(), '<p>Edited</p>');

    const lostReply = await showAndRollBack(async (trx) => {
      const { post } = await replyInTopic(trx, actor, topic.id, screenReply(actor, { body: 'Withdrawn' }));
      return viewOf(trx, actor, post.id);
    });
    const reply = await site.admin.reply(topic, 'Answered');
    // InnoDB does not give an id out again while it runs.
    assert.equal(reply.id === lostReply.id, !onMysql);
    assert.equal((await htmlOf(reply.id)).trim(), '<p>Answered</p>');
  });

  test('refused edits among replies leave each reply its own text', async () => {
    const topic = await site.admin.startTopic(site.general);
    const edit = (body, more = {}) => site.admin.call('PATCH', `/posts/${topic.firstPostId}`, { body, ...more });
    const replies = await Promise.all(
      Array.from({ length: 12 }, (_, n) =>
        n % 3 === 2 ? edit('x', { revision: 99 }) : site.admin.reply(topic, `reply ${n}`),
      ),
    );
    const shown = new Map(
      (await site.admin.all(`/topics/${topic.id}/posts`)).map((post) => [post.id, post.html.trim()]),
    );
    for (const [n, reply] of replies.entries()) {
      assert.equal(reply.status ?? shown.get(reply.id), n % 3 === 2 ? 409 : `<p>reply ${n}</p>`);
    }
    assert.equal(shown.size, 9);
  });
});

describe('replies that share a commit', () => {
  const site = useForum();

  test('each gets its own place, words and notifications, and every counter adds up', async () => {
    const [host, follower, named] = [await site.member(), await site.member(), await site.member()];
    const other = await site.category();
    const topics = [await host.startTopic(site.general), await host.startTopic(other)];
    const branch = await host.reply(topics[0], 'A branch');
    await follower.post(`/t/${topics[1].id}/following`, { level: 'following' });
    await site.admin.api('POST', '/mod/words', { pattern: 'dubious', action: 'hold' });
    const writer = await site.member();

    let counted = 0;
    const count = ({ sql }) => (counted += Number(sql.startsWith('update `categories`')));
    site.db.on('query', count);
    const bodies = Array.from({ length: 24 }, (_, n) => ({ 3: 'dubious', 4: `@${named.name}` })[n] ?? `word${n}`);
    const sent = await Promise.all(
      bodies.map((body, n) =>
        writer.api('POST', `/topics/${topics[n % 2].id}/posts`, { body, parentId: n % 4 ? undefined : branch.id }),
      ),
    );
    site.db.off('query', count);
    assert.ok(counted < 23, 'no two replies shared their writes');

    assert.deepEqual(await findProblems(site.db), []);
    const told = (member, kind) =>
      site.db('notifications').where({ member_id: member.id, kind }).orderBy('post_id').pluck('post_id');
    const idsOf = (wanted) => sent.flatMap(({ id }, n) => (wanted(n) ? [id] : [])).sort((a, b) => a - b);
    assert.deepEqual(
      await told(host, 'reply'),
      idsOf((n) => n !== 3),
    );
    assert.deepEqual(
      await told(follower, 'follow'),
      idsOf((n) => n % 2 === 1 && n !== 3),
    );
    assert.deepEqual(await told(named, 'mention'), [sent[4].id]);
    assert.deepEqual(
      (await writer.api('GET', '/search?q=word17')).items.map((hit) => hit.postId),
      [sent[17].id],
    );
  });

  test('other work in the same commit sees the replies before it whole', async () => {
    const topic = await site.admin.startTopic(site.general);
    const actor = actorOf(await site.forum.site(), await site.db('members').where({ id: site.admin.id }).first());
    const answer = () =>
      transact(site.db, (trx) => replyInTopic(trx, actor, topic.id, screenReply(actor, { body: 'Yes' })), 'reply');
    const recounting = () => transact(site.db, (trx) => recount(trx, [topic.id]), 'recount');
    await Promise.all([answer(), answer(), recounting(), answer(), recounting()]);
    assert.equal((await site.admin.api('GET', `/topics/${topic.id}`)).postCount, 4);
    assert.deepEqual(await findProblems(site.db), []);
  });

  test('one member’s lock on a private topic does not let the next one in', async () => {
    const staffRoom = await site.category('Staff', { private: true });
    const topic = await site.admin.startTopic(staffRoom);
    const outsider = await site.member();
    const answers = await Promise.all(
      [site.admin, outsider, site.admin, outsider].map((who) =>
        who.call('POST', `/topics/${topic.id}/posts`, { body: 'Hello' }),
      ),
    );
    assert.deepEqual(
      answers.map(({ status }) => status),
      [201, 404, 201, 404],
    );

    // Those requests may not have met. These replies do, and name the post as the pages do.
    const actorFor = async ({ id }) => actorOf(await site.forum.site(), await site.db('members').where({ id }).first());
    const actors = [await actorFor(site.admin), await actorFor(outsider)];
    const work = async (trx) => {
      for (const actor of actors)
        await replyToPost(trx, actor, topic.firstPostId, screenReply(actor, { body: 'Hello' }));
    };
    await assert.rejects(transact(site.db, work), { kind: 'missing' });
  });
});
