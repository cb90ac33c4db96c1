import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { useForum } from '../support/forum.ts';
import { Model } from './model.ts';
import { dice, play, seedsOr, stepsOr, weighted } from './steps.ts';

const STEPS = stepsOr(220);
const SEEDS = seedsOr('1,2');

/** Each move does something through the API and the same to the model. `pick` chooses from a list. */
function movesFor(site, model: Model, member, categories) {
  const { admin } = site;
  const done = [];
  const bodyOf = (pick) => pick(['plain', 'plain', 'plain', 'casino']);

  /** Sets fields in the model, and remembers how to put them back. */
  const record = (action, ...edits) => {
    const changed = edits
      .filter(([row, field, value]) => row[field] !== value)
      .map(([row, field, value]) => ({ row, field, value, old: row[field] }));
    for (const { row, field, value } of changed) row[field] = value;
    done.push({ id: action.id, changed });
  };

  const moves = {
    async start(pick) {
      const [category, body] = [pick(categories), bodyOf(pick)];
      const topic = await member.startTopic(category, 'Title', body, {
        poll: { question: 'When?', options: ['May', 'June', 'July'], multiple: true },
      });
      model.topics.set(topic.id, { category, opening: topic.firstPostId, removedBy: null, mergedInto: null });
      model.posts.set(topic.firstPostId, {
        parent: null,
        held: body === 'casino',
        removedBy: null,
        options: topic.poll.options.map(({ id }) => id),
        votes: new Map(),
      });
    },
    async reply(pick) {
      const [parent, body] = [pick(model.visiblePosts), bodyOf(pick)];
      const post = await member.reply({ id: model.topicOf(parent) }, body, parent);
      model.posts.set(post.id, { parent, held: body === 'casino', removedBy: null });
    },
    async approve(pick) {
      const id = pick(model.heldPosts);
      record(await admin.act('/verdicts', { verdict: 'approve', ids: [id] }), [model.posts.get(id), 'held', false]);
    },
    async move(pick) {
      const [id, moveTo] = [pick(model.visibleTopics), pick(categories)];
      record(await admin.act('/topic-changes', { verb: 'move', moveTo, filter: { ids: [id] } }), [
        model.topics.get(id),
        'category',
        moveTo,
      ]);
    },
    async vote(pick) {
      const [id, voter] = [pick(model.visibleTopics.filter((each) => model.results(each))), pick([member, admin])];
      const { options, votes } = model.posts.get(model.topics.get(id).opening);
      const optionIds = [pick(options), pick(options)].slice(pick([0, 0, 1, 2]));
      await voter.api('PUT', `/topics/${id}/vote`, { optionIds });
      votes.set(voter, optionIds);
    },
    async moveCategory(pick) {
      const id = pick(categories);
      const category = model.categories.get(id);
      const parentId = pick([null, ...categories].filter((to) => to !== category.parent && !model.isWithin(to, id)));
      record(await admin.act(`/categories/${id}/move`, { parentId }), [category, 'parent', parentId]);
    },
    async split(pick) {
      const id = pick(model.visiblePosts.filter((each) => model.posts.get(each).parent));
      const from = model.topicOf(id);
      const action = await admin.act(`/posts/${id}/split`, { title: 'Split' });
      const topic = { category: model.topics.get(from).category, opening: id, removedBy: null, mergedInto: from };
      model.topics.set(action.topicId, topic);
      record(action, [topic, 'mergedInto', null], [model.posts.get(id), 'parent', null]);
    },
    async merge(pick) {
      const id = pick(model.visibleTopics);
      const into = pick(model.visibleTopics.filter((each) => each !== id));
      const topic = model.topics.get(id);
      record(
        await admin.act(`/topics/${id}/merge`, { into }),
        [topic, 'mergedInto', into],
        [model.posts.get(topic.opening), 'parent', model.topics.get(into).opening],
      );
    },
    async deleteTopics(pick) {
      const ids = [pick(model.visibleTopics), pick(model.visibleTopics)];
      const action = await admin.act('/topic-deletions', { filter: { ids } });
      record(action, ...ids.map((id) => [model.topics.get(id), 'removedBy', action.id]));
    },
    async deletePost(pick) {
      const id = pick(model.visiblePosts);
      const { actionId } = await pick([member, admin]).api('DELETE', `/posts/${id}`);
      record({ id: actionId }, [model.posts.get(id), 'removedBy', actionId]);
    },
    async deleteBranch(pick) {
      const id = pick(model.visiblePosts);
      const action = await admin.act(`/posts/${id}/branch-deletion`);
      const posts = model.branch(id).map((each) => model.posts.get(each));
      record(action, ...posts.filter((post) => !post.removedBy).map((post) => [post, 'removedBy', action.id]));
    },
    async purge() {
      await admin.act('/purges', { all: true });
      model.purge();
    },
    async undo(pick) {
      const entry = pick(done.slice(-8));
      const before = await site.snapshot();
      const { status, body } = await admin.call('POST', `/mod/actions/${entry.id}/undo`);
      if (status === 409) {
        const makesRing = entry.changed.some(({ row, old }) => row.categoryId && model.isWithin(old, row.categoryId));
        assert.ok(
          makesRing || Number(/^Action (\d+) .* stands in the way/.exec(body.detail)?.[1]) > entry.id,
          body.detail,
        );
        assert.deepEqual(await site.snapshot(), before);
        return 'refused undo';
      }
      assert.equal(body.state, 'undone');
      done.splice(done.indexOf(entry), 1);
      for (const { row, field, old } of entry.changed) if (!(row.purged && field === 'removedBy')) row[field] = old;
    },
  };
  const weights = {
    start: 5,
    reply: 12,
    approve: 3,
    move: 3,
    vote: 5,
    moveCategory: 2,
    split: 3,
    merge: 2,
    deleteTopics: 1,
    deletePost: 2,
    deleteBranch: 1,
    purge: 1,
    undo: 7,
  };
  return { moves, names: weighted(weights) };
}

async function assertAgrees(site, model: Model, categories, deeply: boolean) {
  const guest = site.guest();
  const expected = model.visibleTopics.map((id) => [
    id,
    model.topics.get(id).category,
    model.livePosts(id).length,
    Math.max(...model.livePosts(id)),
  ]);
  const latest = new Map((await site.db('topics')).map((row) => [row.id, row.last_post_id]));
  const topics = (await guest.all('/topics')).sort((a, b) => a.id - b.id);
  assert.deepEqual(
    topics.map((topic) => [topic.id, topic.categoryId, topic.postCount, latest.get(topic.id)]),
    expected,
  );
  const totals = categories
    .map((id) => expected.filter((topic) => model.isWithin(topic[1], id)))
    .map((own) => [own.length, own.reduce((sum, topic) => sum + topic[2], 0)]);
  assert.deepEqual(
    (await guest.all('/categories'))
      .sort((a, b) => a.id - b.id)
      .map((category) => [category.topicCount, category.postCount]),
    totals,
  );
  for (const { id } of deeply ? topics : []) {
    const posts = (await guest.all(`/topics/${id}/posts`)).sort((a, b) => a.id - b.id);
    assert.deepEqual(
      posts.map((post) => [post.id, post.parentId, post.html !== '']),
      model.thread(id),
    );
    const { poll } = await guest.api('GET', `/topics/${id}`);
    assert.deepEqual(poll?.options.map(({ votes }) => votes) ?? null, model.results(id));
  }
}

for (const seed of SEEDS) {
  describe(`random posting and moderation, seed ${seed}`, () => {
    const site = useForum();

    test('the forum agrees with a plain model after every step, and passes folkmoot check', async () => {
      await site.admin.api('POST', '/mod/words', { pattern: 'casino', action: 'hold' });
      const [model, categories] = [new Model(), [site.general, await site.category(), await site.category()]];
      for (const categoryId of categories) model.categories.set(categoryId, { categoryId, parent: null });
      const { moves, names } = movesFor(site, model, await site.member(), categories);
      const pick = dice(seed, STEPS * 4);
      await play({
        steps: STEPS,
        pick,
        moves,
        next: () => pick(names),
        check: (step, name) => assertAgrees(site, model, categories, step % 20 === 0 || name === 'undo'),
      });
      await promisify(execFile)(process.execPath, ['dist/folkmoot.js', 'check'], {
        env: { ...process.env, ...site.env },
      });
    });
  });
}
