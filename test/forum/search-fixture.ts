// Writes rows directly, since these tests need a say in ids, dates and standings, and hundreds of posts.
import type { TestContext } from 'node:test';
import type { z } from 'zod';
import { readConfig } from '../../config/environment.ts';
import { connect, transact } from '../../src/db/connection.ts';
import { chunks } from '../../src/db/dialect.ts';
import { migrate } from '../../src/db/migrate.ts';
import { type Actor, guest } from '../../src/forum/access/actor.ts';
import { searchInput, searchPosts } from '../../src/forum/search/search.ts';
import { loadSite } from '../../src/forum/site/site.ts';
import { reindexPosts } from '../../src/forum/store/indexing.ts';
import { nameKey } from '../../src/text/names.ts';
import { freshDatabase } from '../support/database.ts';

export const [ANN, BOB] = [1, 2];
export const [OPEN, OTHER, PRIVATE] = [1, 2, 3];

export interface Draft {
  body: string;
  /** Opens a topic. Without one, the post is a reply in the latest. */
  title?: string;
  category?: number;
  author?: number;
  at?: number;
}

type Asked = z.input<typeof searchInput>;

export async function searchableForum(t: TestContext, drafts: Draft[]) {
  const database = await freshDatabase();
  const config = readConfig({ DATABASE_URL: database.url });
  const db = await connect(config.database);
  t.after(() => db.destroy().then(database.drop));
  await migrate(db, config.database);

  const member = { state: 'active', read_all_at: 0, created_at: 0 };
  const category = { name: 'Talk', description: '', start_by: 'members', reply_by: 'members' };
  await db('members').insert(
    ['Ann', 'Bob'].map((name, n) => ({ ...member, id: n + 1, name, name_key: nameKey(name) })),
  );
  await db('categories').insert(
    ['everyone', 'everyone', 'roles'].map((read_by, n) => ({ ...category, id: n + 1, read_by })),
  );

  // Posts are numbered from 1, and a topic has the id of its opening post.
  const topics: Record<string, unknown>[] = [];
  const posts = drafts.map(({ body, title, category = OPEN, author = ANN, at }, n) => {
    const row = { id: n + 1, author_id: author, standing: 'live', created_at: at ?? n };
    if (title || n === 0) {
      topics.push({
        ...row,
        title: title ?? 'Untitled',
        category_id: category,
        first_post_id: row.id,
        last_posted_at: 0,
      });
    }
    return { ...row, topic_id: topics.at(-1)?.id, path: '', format: 'markdown', body };
  });
  const ids = posts.map((post) => post.id);
  await transact(db, async (trx) => {
    for (const chunk of chunks(topics)) await trx('topics').insert(chunk);
    for (const chunk of chunks(posts)) await trx('posts').insert(chunk);
    await reindexPosts(trx, ids);
  });

  const site = () => loadSite(db, config);
  const search = async (asked: Asked, actor?: Actor) =>
    searchPosts(db, actor ?? guest(await site()), searchInput.parse(asked));
  const find = async (asked: Asked, actor?: Actor) =>
    (await search({ order: 'oldest', ...asked }, actor)).items.map((hit) => hit.postId);
  return { db, site, search, find };
}
