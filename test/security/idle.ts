import { eventually } from '../support/client.ts';
import type { TestForum } from '../support/forum.ts';

/** Waits until all mail is out, and no job is left that could change the data behind a test's back. */
export function forumIsIdle({ db }: TestForum) {
  return eventually(async () => !(await db('jobs').first('id')), 'the jobs to finish');
}
