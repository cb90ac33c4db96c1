// Fills an empty database with a large forum: npx tsx scripts/bench/generate.ts DATABASE_URL POSTS

import { pathToFileURL } from 'node:url';
import { readConfig } from '../../config/environment.ts';
import { type Db, transact } from '../../src/db/connection.ts';
import { chunks } from '../../src/db/dialect.ts';
import { exists } from '../../src/db/queries.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import { touchSite } from '../../src/forum/site/site.ts';
import { indexPosts } from '../../src/forum/store/indexing.ts';
import { keyOfName } from '../../src/forum/store/members.ts';
import { recountCategories } from '../../src/forum/store/tallies.ts';
import { type Position, positionUnder } from '../../src/forum/store/tree.ts';
import { DAY } from '../../src/forum/time.ts';
import { post, random, sentence, skewed } from './prose.ts';

const CATEGORIES = 10;
const YEARS = 5;
export const HUGE_TOPIC = 1;

interface Planned extends Position {
  id: number;
  topic_id: number;
  parent_id: number | null;
  author_id: number;
  created_at: number;
}

/** A tenth of the posts open topics, a fiftieth go to one huge topic, and the rest answer in recent ones. */
function plan(total: number, start: number): { posts: Planned[]; topics: Planned[][] } {
  const topics: Planned[][] = [];
  const posts = Array.from({ length: total }, (_, n): Planned => {
    if (n % 10 === 0) topics.push([]);
    const recent = Math.max(Math.min(2, topics.length), topics.length - Math.floor(random() * 50));
    const topic_id = n % 10 === 0 ? topics.length : n % 50 === 1 ? HUGE_TOPIC : recent;
    const thread = topics[topic_id - 1] ?? [];
    const parent = random() < 0.3 ? thread[0] : thread.at(-skewed(Math.min(thread.length, 30)));
    const created_at = start + Math.floor((n / total) * YEARS * 365 * DAY);
    // The busiest member writes about one post in fifty.
    const author_id = Math.ceil((total / 50) * random() ** 2.5) || 1;
    const planned = {
      id: n + 1,
      topic_id,
      parent_id: parent?.id ?? null,
      author_id,
      created_at,
      ...positionUnder(parent, thread.length + 1),
    };
    thread.push(planned);
    return planned;
  });
  return { posts, topics };
}

async function insertAll<T>(
  db: Db,
  table: string,
  items: T[],
  rowOf: (item: T, index: number) => object,
): Promise<void> {
  for (const batch of chunks(items.map(rowOf), 4000)) {
    await transact(db, async (trx) => {
      for (const rows of chunks(batch)) await trx(table).insert(rows);
    });
  }
}

export async function generate(url: string, total: number): Promise<void> {
  const forum = await openForum(readConfig({ DATABASE_URL: url }));
  const { db } = forum;
  if (await exists(db('members'))) throw new Error('That database is not empty.');
  const start = Date.now() - YEARS * 365 * DAY;
  const { posts, topics } = plan(total, start);
  const titles = topics.map(() => sentence(45));

  await insertAll(db, 'members', Array.from({ length: total / 50 }), (_, n) => {
    const [name, email] = [`member${n + 1}`, `member${n + 1}@example.org`];
    return {
      id: n + 1,
      name,
      name_key: keyOfName(name),
      email,
      email_key: email,
      state: 'active',
      trusted: 1,
      read_all_at: start,
      created_at: start + n,
    };
  });
  await insertAll(db, 'categories', Array.from({ length: CATEGORIES }), (_, n) => {
    const access = { read_by: 'everyone', start_by: 'members', reply_by: 'members' };
    return {
      id: n + 1,
      name: `Category ${n + 1}`,
      description: sentence(30),
      colour: n % 8,
      position: n + 1,
      ...access,
    };
  });
  await insertAll(db, 'topics', topics, (thread, n) => {
    const [first, last] = [thread[0], thread.at(-1)] as [Planned, Planned];
    const tally = {
      post_count: thread.length,
      last_number: thread.length,
      last_post_id: last.id,
      last_posted_at: last.created_at,
    };
    const opening = { first_post_id: first.id, author_id: first.author_id, created_at: first.created_at };
    return { id: n + 1, category_id: skewed(CATEGORIES), title: titles[n], standing: 'live', ...opening, ...tally };
  });

  for (const batch of chunks(posts, 4000)) {
    await transact(db, async (trx) => {
      for (const chunk of chunks(batch)) {
        const written = chunk.map((row) => ({ row, ...post() }));
        await trx('posts').insert(
          written.map(({ row, body }) => ({ ...row, body, format: 'markdown', standing: 'live' })),
        );
        await indexPosts(
          trx,
          written.map(({ row, text }) => ({
            id: row.id,
            text,
            title: row.parent_id ? null : (titles[row.topic_id - 1] ?? null),
          })),
        );
      }
    });
  }
  await transact(db, async (trx) => {
    await recountCategories(trx, await trx('categories').pluck('id'));
    await touchSite(trx);
  });
  await forum.close();
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  const [url, posts] = process.argv.slice(2);
  if (!url || !(Number(posts) % 1000 === 0))
    throw new Error('Give a DATABASE_URL, and a number of posts in whole thousands.');
  await generate(url, Number(posts));
}
