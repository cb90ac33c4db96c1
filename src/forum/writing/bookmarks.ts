import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { findPostForUpdate } from '../store/lookup.ts';

/** A bookmark can be taken off a post that the member no longer sees. */
export async function setBookmark(trx: Trx, actor: Actor, postId: number, on: boolean): Promise<void> {
  const bookmark = { member_id: signedIn(actor).id, post_id: postId };
  if (!on) return void (await trx('bookmarks').where(bookmark).delete());
  await findPostForUpdate(trx, actor, postId);
  await insertMissing(trx, 'bookmarks', [{ ...bookmark, created_at: Date.now() }]);
}
