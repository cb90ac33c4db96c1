import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { generate, HUGE_TOPIC } from '../../scripts/bench/generate.ts';
import { wordOfRank } from '../../scripts/bench/prose.ts';
import { transact } from '../../src/db/connection.ts';
import { count } from '../../src/db/queries.ts';
import { actorOf, guest } from '../../src/forum/access/actor.ts';
import { listedPosts } from '../../src/forum/access/visibility.ts';
import { readProfile } from '../../src/forum/accounts/profiles.ts';
import { rosterOf } from '../../src/forum/moderation/roster.ts';
import { findMember } from '../../src/forum/store/members.ts';
import { replyInTopic, screenReply } from '../../src/forum/writing/replying.ts';
import { useForum } from '../support/forum.ts';

describe('the shortcuts that a large forum takes', () => {
  const site = useForum({}, { bare: true });
  const actorFor = async (id) => actorOf(await site.forum.site(), await findMember(site.db, id));
  before(async () => {
    await generate(site.env.DATABASE_URL, 12_000);
    site.admin = await site.member('quince', 'admin');
  });

  test('the console lists the first matches of a very common word, and still acts on all of them', async () => {
    const newest = await site
      .db('post_search')
      .whereRaw("tokens like '% zthe %'")
      .orderBy('post_id', 'desc')
      .pluck('post_id');
    const ticks = (page) =>
      page
        .$('tbody input[name=ids]')
        .toArray()
        .map((box) => Number(box.attribs.value));
    const first = await site.admin.get('/mod/posts?text=the');
    assert.deepEqual(ticks(first), newest.slice(0, 50));
    assert.deepEqual(first.texts('.total'), ['The first 500 posts. More match.']);
    assert.deepEqual(ticks(await site.admin.get('/mod/posts?text=the&page=10')), newest.slice(450, 500));
    const confirmation = await (await first.click('Select all that match')).submit('Delete…');
    assert.ok(confirmation.text.includes(`${newest.length.toLocaleString('en')} posts`));
  });

  test('a rare word, or a common one among few posts, is counted exactly', async () => {
    const holding = (word) =>
      site
        .db('post_search')
        .join('posts', 'posts.id', 'post_id')
        .whereRaw('tokens like ?', [`% z${word} %`]);
    const totalOf = async (query) => (await site.admin.get(`/mod/posts?${query}`)).texts('.total');
    assert.deepEqual(await totalOf(`text=${wordOfRank(700)}`), [`${await count(holding(wordOfRank(700)))} posts`]);
    assert.deepEqual(await totalOf('text=the&author=member200'), [
      `${await count(holding('the').where({ author_id: 200 }))} posts`,
    ]);
  });

  test('new posts are counted up to 500, and exactly for one who has nearly caught up', async () => {
    const [reader, writer] = [await site.member('sorrel'), await actorFor(1)];
    await site.db('members').where({ id: reader.id }).update({ read_all_at: 0 });
    const draft = screenReply(writer, { body: 'More.' });
    await transact(site.db, async (trx) => {
      for (let n = 0; n < 300; n++) await replyInTopic(trx, writer, HUGE_TOPIC, draft);
    });
    const badges = async () => (await reader.get('/')).texts('.topics .badge.new').slice(0, 2);
    const [huge, next] = await site.db('topics').orderBy('last_posted_at', 'desc').limit(2);
    assert.deepEqual(await badges(), ['500+ new', `${next.post_count} new`]);
    await site
      .db('topic_reads')
      .insert({ member_id: reader.id, topic_id: huge.id, read_through: huge.last_number - 3 });
    assert.deepEqual(await badges(), ['3 new', `${next.post_count} new`]);
  });

  test('Top stops at 500 topics, and what is new at 200', async () => {
    const top = await site.guest().get('/top?period=all&page=25');
    assert.deepEqual([top.$('.topics > li').length, top.texts('.total')], [20, ['The first 500 topics. More match.']]);
    const reader = await site.member('yarrow');
    await site.db('members').where({ id: reader.id }).update({ read_all_at: 0 });
    const counts = (await reader.get('/'))
      .texts('.categories .new')
      .map((text) => Number(/^(\d+)\+ new$/.exec(text)[1]));
    assert.equal(
      counts.reduce((sum, n) => sum + n),
      200,
    );
  });

  test('members’ post counts are those of the posts that the reader can list, however much is hidden', async () => {
    const [prolific, quiet] = [1, 200];
    async function assertCounts() {
      for (const actor of [guest(await site.forum.site()), await actorFor(site.admin.id)]) {
        for (const id of [prolific, quiet]) {
          const posts = listedPosts(site.db, actor).where('p.author_id', id);
          assert.equal((await rosterOf(site.db, actor, [id]))[0].posts, await count(posts));
          const { replyCount } = await readProfile(site.db, actor, `~${id}`);
          assert.equal(replyCount, await count(posts.whereNotNull('p.parent_id')));
        }
      }
    }
    const some = (table) => site.db(table).where({ author_id: prolific }).where('id', '>', 1).orderBy('id').limit(8);
    await site.admin.act('/topic-deletions', { filter: { ids: (await some('topics').pluck('id')).slice(0, 4) } });
    const { first_post_id } = await some('topics').where({ standing: 'live' }).first();
    await site.admin.api('DELETE', `/posts/${first_post_id}`);
    await assertCounts();
    for (const category of [10, 1]) {
      await (await site.admin.get(`/mod/categories/${category}`)).submit('Save category', { readBy: 'roles' });
      await assertCounts();
    }
  });
});
