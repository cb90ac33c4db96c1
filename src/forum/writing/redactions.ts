import { diffWords } from 'diff';
import type { Db } from '../../db/connection.ts';
import type { PostRow, RevisionRow } from '../../db/rows.ts';
import { original } from '../site/censor.ts';
import type { Cause } from '../store/review-notes.ts';

/** Less than this is more likely a typing error that was corrected than something that had to go. */
const SHORTEST = 5;
const MOST_DIFFERENCES = 200;

/** Whether an author's new text brings back what staff last edited out of the post. */
export async function whyRedactionIsUndone(db: Db, post: PostRow, text: string): Promise<Cause | null> {
  if (post.revision === 1) return null;
  const newestFirst = db('revisions').where({ post_id: post.id }).orderBy('number', 'desc');
  const redacted: RevisionRow | undefined = await newestFirst.clone().whereNot({ editor_id: post.author_id }).first();
  if (!redacted) return null;
  const before: RevisionRow = await newestFirst.where('number', '<', redacted.number).first();
  const isBack = (words: string): boolean =>
    words.length >= SHORTEST && text.includes(words) && !original(post.body).includes(words);
  return removedFrom(original(before.body), original(redacted.body)).some(isBack) ? { why: 'redactionUndone' } : null;
}

/** Of a text that was all but rewritten, the whole. */
function removedFrom(before: string, after: string): string[] {
  const parts = diffWords(before, after, { maxEditLength: MOST_DIFFERENCES });
  return parts?.filter((part) => part.removed).map((part) => part.value.trim()) ?? [before];
}
