import { transact } from '../../src/db/connection.ts';
import { storePost } from '../../src/forum/store/posts.ts';

/**
 * Adds replies to a new topic, or to the one whose `posts` are given. `parents[n]` is the index of the post that the
 * nth of them answers. Returns all the posts, the opening one first.
 */
export async function grow(
  site,
  parents: number[],
  { authors = [site.admin], text = (n) => `Post ${n}`, posts = [] } = {},
) {
  if (posts.length === 0) {
    const { firstPostId } = await site.admin.startTopic(site.general, 'A topic', text(0));
    posts = [await site.db('posts').where({ id: firstPostId }).first()];
  }
  return transact(site.db, async (trx) => {
    const all = [...posts];
    for (const parent of parents) {
      const body = text(all.length);
      const authorId = authors[all.length % authors.length].id;
      const post = { authorId, body, text: body, format: 'markdown', held: false, createdAt: Date.now() };
      all.push(await storePost(trx, await trx('topics').where({ id: all[0].topic_id }).first(), all[parent], post));
    }
    return all;
  });
}

export const chain = (length: number, from = 0) => Array.from({ length }, (_, n) => from + n);

/** Branches of these sizes under the opening post. In each, a post answers one of the last few. */
export function branches(sizes: number[]): number[] {
  const parents = [];
  for (const size of sizes) {
    const root = parents.push(0);
    for (let n = 1; n < size; n++) parents.push(Math.max(root, parents.length - ((n * n) % 7)));
  }
  return parents;
}
