import { readConfig } from '../../config/environment.ts';
import { openForum } from '../forum/runtime/open.ts';
import type { Forum } from '../forum/site/forum.ts';

/** Opens the forum that the environment names, with its schema up to date, for the length of one command. */
export async function withForum<T>(work: (forum: Forum) => Promise<T>): Promise<T> {
  const forum = await openForum(readConfig());
  try {
    return await work(forum);
  } finally {
    await forum.close();
  }
}
