import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { transact } from '../../src/db/connection.ts';
import { chunks } from '../../src/db/dialect.ts';
import { actorOf } from '../../src/forum/access/actor.ts';
import { changeTopics } from '../../src/forum/moderation/bulk.ts';
import { splitBranch } from '../../src/forum/moderation/reshaping.ts';
import { undoAction } from '../../src/forum/moderation/undo.ts';
import { MEMBERS_PER_STEP, MOST_IN_REQUEST } from '../../src/forum/notifying/notifications.ts';
import { continueWithFollowers } from '../../src/forum/notifying/posts.ts';
import { storePost } from '../../src/forum/store/posts.ts';
import { startTopic, topicInput } from '../../src/forum/writing/posting.ts';
import { replyInTopic, screenReply } from '../../src/forum/writing/replying.ts';
import { eventually } from '../support/client.ts';
import { useForum } from '../support/forum.ts';

describe('events', () => {
  const site = useForum();
  const asAdmin = async () =>
    actorOf(await site.forum.site(), await site.db('members').where({ id: site.admin.id }).first());
  const idle = () => eventually(async () => !(await site.db('jobs').first()), 'the jobs to finish');
  const told = (db, about) => db('notifications').where(about).orderBy('member_id').pluck('member_id');
  const insertAll = async (table, rows) => {
    for (const chunk of chunks(rows)) await transact(site.db, async (trx) => trx(table).insert(chunk));
  };

  let crowds = 0;
  async function crowd(size) {
    const names = Array.from({ length: size }, (_, n) => `clover${crowds}x${n}`);
    crowds++;
    const row = { state: 'active', read_all_at: 0, created_at: 0 };
    await insertAll(
      'members',
      names.map((name) => ({ ...row, name, name_key: name })),
    );
    return site.db('members').whereIn('name', names).orderBy('id').pluck('id');
  }

  /** Runs a command, and gives what its transaction has left by the time that it commits. */
  const atCommit = async (command, about) => {
    const actor = await asAdmin();
    return transact(site.db, async (trx) => {
      const key = about(await command(trx, actor));
      return { key, told: await told(trx, key), jobs: await trx('jobs').pluck('kind') };
    });
  };
  const replyTo = (topic, body = 'Hello') =>
    atCommit(
      (trx, actor) => replyInTopic(trx, actor, topic.id, screenReply(actor, { body })),
      ({ post }) => ({ post_id: post.id }),
    );

  test('a new listener hears a command that knows nothing of it, and fails with it', async () => {
    const admin = await asAdmin();
    const heard = new Set();
    const listener = {
      async 'post.published'(_trx, _site, events) {
        for (const { topic } of events) heard.add(topic.title);
        if (heard.size > 1) throw new Error('Deaf');
      },
    };
    const actor = { ...admin, site: { ...admin.site, listeners: [listener] } };
    const start = (title) =>
      transact(site.db, (trx) =>
        startTopic(trx, actor, topicInput.parse({ categoryId: site.general, title, body: 'x' })),
      );
    await start('Heard');
    await assert.rejects(start('Lost'), /Deaf/);
    assert.deepEqual([...heard], ['Heard', 'Lost']);
    assert.deepEqual(await site.db('topics').pluck('title'), ['Heard']);
  });

  test('a listener finds a reply counted in its topic, and the category counts it in the same commit', async () => {
    const categoryId = await site.category();
    const { id } = await site.admin.startTopic(categoryId);
    const admin = await asAdmin();
    let counts;
    const listener = {
      async 'post.published'(trx) {
        counts = await trx('topics').where({ id }).pluck('post_count');
      },
    };
    const actor = { ...admin, site: { ...admin.site, listeners: [listener] } };
    await transact(site.db, (trx) => replyInTopic(trx, actor, id, screenReply(actor, { body: 'Yes' })));
    assert.deepEqual(counts, [2]);
    assert.deepEqual(await site.db('categories').where({ id: categoryId }).pluck('post_count'), [2]);
  });

  test('a few followers are notified in the reply’s own transaction', async () => {
    const topic = await site.admin.startTopic(site.general, 'Few', 'Hello.', { follow: false });
    const ids = await crowd(MOST_IN_REQUEST);
    await insertAll(
      'topic_follows',
      ids.map((member_id) => ({ member_id, topic_id: topic.id })),
    );
    const sent = await replyTo(topic);
    assert.deepEqual([sent.told, sent.jobs], [ids, []]);
  });

  test('many followers are left to a job, which keeps every rule, but whoever is answered or named is not', async () => {
    const [asker, named] = [await site.member(), await site.member()];
    const topic = await asker.startTopic(site.general);
    const [muted, ignoring, declined, ...others] = await crowd(2 * MEMBERS_PER_STEP);
    const followers = [site.admin.id, named.id, muted, ignoring, declined, ...others];
    await insertAll(
      'topic_follows',
      followers.map((id) => ({ member_id: id, topic_id: topic.id, muted: Number(id === muted) })),
    );
    await insertAll('ignores', [{ member_id: ignoring, ignored_id: site.admin.id }]);
    await site.db('members').where({ id: declined }).update({ state: 'declined' });

    const sent = await replyTo(topic, `@${named.name}`);
    assert.deepEqual([sent.told, sent.jobs], [[asker.id, named.id], ['followers']]);
    await idle();
    assert.deepEqual(await told(site.db, { ...sent.key, kind: 'follow' }), others);

    const [before, snapshot] = [await site.snapshot(), await site.forum.site()];
    await transact(site.db, (trx) =>
      continueWithFollowers(trx, snapshot, { postId: sent.key.post_id, of: { topic_id: topic.id }, after: 0 }),
    );
    assert.deepEqual(await site.snapshot(), before, 'a step that is repeated after a crash changes nothing');
  });

  test('the job keeps to those who followed where the post was written, if it is split off and deleted first', async () => {
    const [topic, ids] = [await site.admin.startTopic(site.general), await crowd(MOST_IN_REQUEST + 1)];
    await insertAll(
      'topic_follows',
      ids.map((member_id) => ({ member_id, topic_id: topic.id })),
    );
    const sent = await atCommit(
      async (trx, actor) => {
        const { post } = await replyInTopic(trx, actor, topic.id, screenReply(actor, { body: 'Aside' }));
        const { topicId } = await splitBranch(trx, actor, post.id, { title: 'Aside', reason: '' });
        await changeTopics(trx, actor, { verb: 'delete', reason: '', filter: { ids: [topicId] } });
        return { post_id: post.id };
      },
      (key) => key,
    );
    await idle();
    assert.deepEqual(await told(site.db, sent.key), ids);
  });

  test('so are the many followers of a category, of whom only its readers hear', async () => {
    const ids = await crowd(MOST_IN_REQUEST + 1);
    for (const [access, expected] of [
      [{}, ids],
      [{ private: true }, []],
    ]) {
      const categoryId = await site.category(undefined, access);
      await insertAll(
        'category_follows',
        ids.map((member_id) => ({ member_id, category_id: categoryId })),
      );
      const sent = await atCommit(
        (trx, actor) => startTopic(trx, actor, topicInput.parse({ categoryId, title: 'News', body: 'x' })),
        ({ post }) => ({ post_id: post.id }),
      );
      assert.deepEqual([sent.told, sent.jobs], [[], ['followers']]);
      await idle();
      assert.deepEqual(await told(site.db, sent.key), expected);
    }
  });

  test('a removal notifies the author at once, and many repliers by a job unless it is undone first', async () => {
    const [author, ids] = [await site.member(), await crowd(MEMBERS_PER_STEP + 1)];
    const { id, firstPostId } = await author.startTopic(site.general);
    await transact(site.db, async (trx) => {
      const parent = await trx('posts').where({ id: firstPostId }).first();
      const post = { body: 'x', text: 'x', format: 'markdown', held: false, createdAt: Date.now() };
      for (const authorId of ids)
        await storePost(trx, await trx('topics').where({ id }).first(), parent, { ...post, authorId });
    });
    const remove = (trx, actor) => changeTopics(trx, actor, { verb: 'delete', reason: '', filter: { ids: [id] } });
    const about = (action) => ({ action_id: action.id });

    const undone = await atCommit(
      async (trx, actor) => undoAction(trx, actor, (await remove(trx, actor)).id, { reason: '' }),
      about,
    );
    await idle();
    assert.deepEqual(await told(site.db, undone.key), [author.id]);

    const removed = await atCommit(remove, about);
    assert.deepEqual([removed.told, removed.jobs], [[author.id], ['bystanders']]);
    await idle();
    assert.deepEqual(await told(site.db, { ...removed.key, kind: 'bystander' }), ids);
  });
});
