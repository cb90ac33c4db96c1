import type { Trx } from '../../db/connection.ts';
import type { Events } from '../site/events.ts';
import { recordEvent } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { loadPost } from '../store/lookup.ts';
import { referentsOf } from '../store/older-texts.ts';

export type NewlyWritten = Events['post.published'];

/** Passes over those of the posts that are held or scheduled. */
export async function recordPublished(trx: Trx, site: Site, posts: NewlyWritten[]): Promise<void> {
  const visible = posts.filter(({ post, topic }) => post.standing === 'live' && topic.standing === 'live');
  if (visible.length > 0) await recordEvent(trx, site, 'post.published', ...visible);
}

/** For a post that was held or scheduled, and may be visible now. */
export async function recordPublishedLate(trx: Trx, site: Site, postId: number): Promise<void> {
  const { post, topic } = await loadPost(trx, postId);
  await recordPublished(trx, site, [{ post: { ...post, referents: await referentsOf(trx, post) }, topic }]);
}
