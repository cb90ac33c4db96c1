import { readConfig } from '../../config/environment.ts';
import { type Forum, openForum } from '../forum/forum.ts';

/** Opens the forum that the environment names, with its schema up to date, for the length of one command. */
export async function withForum<T>(work: (forum: Forum) => Promise<T>): Promise<T> {
  const forum = await openForum(readConfig());
  try {
    return await work(forum);
  } finally {
    await forum.close();
  }
}
