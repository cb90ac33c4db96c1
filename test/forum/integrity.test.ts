import assert from 'node:assert/strict';
import { type TestContext, test } from 'node:test';
import { type Db, transact } from '../../src/db/connection.ts';
import { withoutForeignKeys } from '../../src/db/loading.ts';
import { insert } from '../../src/db/queries.ts';
import { commitAlone } from '../../src/db/transactions.ts';
import { operator } from '../../src/forum/access/actor.ts';
import { categoryInput, createCategory } from '../../src/forum/admin/categories.ts';
import { findProblems, repair } from '../../src/forum/integrity/check.ts';
import { mergeTopic, splitBranch } from '../../src/forum/moderation/reshaping.ts';
import { written } from '../../src/forum/site/censor.ts';
import { storePost, storeTopic } from '../../src/forum/store/posts.ts';
import { emptyForum } from '../db/opening.ts';
import { onMysql } from '../support/database.ts';

const post = (text: string, createdAt: number) =>
  ({ authorId: 1, body: text, text, format: 'markdown', held: false, createdAt }) as const;

function answer(db: Db, parentId: number, createdAt: number) {
  // Alone, since a shared commit would wait for the check to leave the event loop.
  return commitAlone(db, async (trx) => {
    const parent = await trx('posts').where({ id: parentId }).first();
    const topic = await trx('topics').where({ id: parent.topic_id }).forUpdate().first();
    return storePost(trx, topic, parent, post('Agreed', createdAt));
  });
}

/** Topic 1 is posts 1 → 3 → 4 and 1 → 5. Topic 2 is post 2. */
async function soundForum(t: TestContext) {
  const forum = await emptyForum(t);
  const actor = operator(await forum.site());
  await transact(forum.db, async (trx) => {
    await createCategory(trx, actor, categoryInput.parse({ name: 'Garden' }));
    for (const name of ['fennel', 'sorrel']) {
      const email = `${name}@example.org`;
      const times = { created_at: 1, read_all_at: 1 };
      await insert(trx, 'members', { name, name_key: name, email, email_key: email, state: 'active', ...times });
    }
    await storeTopic(trx, { category_id: 1, title: written('Beans') }, post('Sow in May', 1000));
    await storeTopic(trx, { category_id: 1, title: written('Peas') }, post('Sow in March', 2000));
  });
  for (const [n, parentId] of [1, 3, 1].entries()) await answer(forum.db, parentId, 3000 + n);
  return forum;
}

const damage = (db: Db, sql: string) => withoutForeignKeys(db, async (trx) => void (await trx.raw(sql)));

const DERIVABLE = {
  'update posts set depth = 7 where id = 3': 'Post 3 has depth 7; expected 1.',
  "update posts set path = '0009' where id = 4": 'Post 4 has path "0009"; expected "000100020003".',
  'update posts set number = 2 where id = 5': 'Post 5 has number 2; expected 5.',
  "update posts set standing = 'gone' where id = 4": 'Post 4 has standing "gone"; expected "live".',
  'update posts set held = 1 where id = 3': 'Post 3 has standing "live"; expected "placeholder".',
  'update posts set like_count = 3 where id = 2': 'Post 2 has like_count 3; expected 0.',
  'insert into likes (member_id, post_id) values (2, 1)': 'Post 1 has like_count 0; expected 1.',
  'update topics set last_number = 2 where id = 1': 'Topic 1 has last_number 2; expected 5.',
  'update topics set first_post_id = 3 where id = 1': 'Topic 1 has first_post_id 3; expected 1.',
  'update topics set post_count = 9 where id = 2': 'Topic 2 has post_count 9; expected 1.',
  'update topics set like_count = 4 where id = 2': 'Topic 2 has like_count 4; expected 0.',
  'update topics set waiting_count = 1 where id = 2': 'Topic 2 has waiting_count 1; expected 0.',
  'update topics set last_post_id = 1 where id = 1': 'Topic 1 has last_post_id 1; expected 5.',
  'update topics set last_posted_at = 5 where id = 2': 'Topic 2 has last_posted_at 5; expected 2000.',
  "update topics set standing = 'gone' where id = 2": 'Topic 2 has standing "gone"; expected "live".',
  'update categories set topic_count = 0': 'Category 1 has topic_count 0; expected 2.',
  'update categories set post_count = 0': 'Category 1 has post_count 0; expected 4.',
  "update members set name_key = 'x' where id = 1": 'Member 1 has name_key "x"; expected "fennel".',
  'update members set email_key = null where id = 2': 'Member 2 has email_key null; expected "sorrel@example.org".',
  'delete from post_search where post_id = 4': 'The search index lacks 1 post (4).',
  "update posts set body = 'Changed' where id = 5": 'The search index is out of date for 1 post (5).',
  "insert into post_search values (99, ' x ')": 'The search index has 1 entry without a post (99).',
  ...(!onMysql && {
    "insert into post_search_words (post_search_words) values ('delete-all')":
      'The full-text index cannot find 5 posts.',
  }),
};

test('damage to what is derived is named and repaired', async (t) => {
  const { db } = await soundForum(t);
  assert.deepEqual(await findProblems(db), []);
  for (const [sql, sentence] of Object.entries(DERIVABLE)) {
    await damage(db, sql);
    const problems = await findProblems(db);
    assert.ok(problems.includes(sentence), `${sql} gave: ${problems.join(' ')}`);
    assert.deepEqual(await repair(db), [], sql);
  }
});

const UNDERIVABLE = {
  'update posts set parent_id = 2 where id = 3': 'Post 3 has parent_id 2; expected a post of topic 1.',
  'update posts set parent_id = null where id = 3': 'Post 3 has parent_id null; expected a post of topic 1.',
  'update posts set parent_id = 4 where id = 3': 'Post 3 is its own ancestor; expected it to descend from post 1.',
  'update topics set merged_into = 1 where id = 2': 'Topic 2 was merged into topic 1 but has posts; expected none.',
  'delete from posts where id = 2': 'Topic 2 has no posts; expected an opening post.',
  'update posts set author_id = 9 where id = 2': 'The row of posts with id 2 has author_id 9; expected one of members.',
  "update members set name = 'FENNEL' where id = 2": 'Member 2 has name_key "sorrel"; expected "fennel".',
};

for (const [sql, sentence] of Object.entries(UNDERIVABLE)) {
  test(`a repair does not guess after: ${sql}`, async (t) => {
    const { db } = await soundForum(t);
    await damage(db, sql);
    assert.deepEqual(await repair(db), [sentence]);
  });
}

test('a repair retires cached pages', async (t) => {
  const { db } = await soundForum(t);
  const versions = async () => [
    (await db('site').first()).version,
    (await db('topics').where({ id: 1 }).first()).version,
  ];
  const before = await versions();
  await damage(db, 'update posts set depth = 7 where id = 3');
  await repair(db);
  assert.deepEqual(await versions(), [before[0] + 1, before[1] + 1]);
});

test('split and merged topics are sound', async (t) => {
  const { db, site } = await soundForum(t);
  const actor = operator(await site());
  await transact(db, (trx) => splitBranch(trx, actor, 3, { title: 'Poles', categoryId: undefined, reason: '' }));
  await transact(db, (trx) => mergeTopic(trx, actor, 1, { into: 2, reason: '' }));
  assert.deepEqual(await findProblems(db), []);
});

test('posting during a check raises no alarm', async (t) => {
  const { db } = await soundForum(t);
  let checking = true;
  const checks = (async () => [await findProblems(db), await findProblems(db)])().finally(() => {
    checking = false;
  });
  let posted = 0;
  while (checking && posted < 300) await answer(db, 1, 4000 + posted++);
  assert.deepEqual(await checks, [[], []]);
  assert.ok(posted > 1);
});

test('widespread damage is summed up, and all of it repaired', async (t) => {
  const { db } = await soundForum(t);
  for (let n = 0; n < 105; n++) await answer(db, 1, 4000 + n);
  await damage(db, 'update posts set depth = 9');
  assert.deepEqual((await findProblems(db)).slice(100), ['…and 10 more problems like these.']);
  assert.deepEqual(await repair(db), []);
});
