import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import {
  can,
  inLockedBranch,
  mayChooseAnswer,
  mayEdit,
  maySeeOriginal,
  mayWithdraw,
  whyNoReply,
  whySilenced,
} from '../../forum/access/policy.ts';
import type { Reading } from '../../forum/reading/readers.ts';
import type { ThreadPost } from '../../forum/reading/thread-posts.ts';

export type Controls = Record<
  | 'reply'
  | 'like'
  | 'edit'
  | 'withdraw'
  | 'history'
  | 'moderate'
  | 'bookmark'
  | 'accept'
  | 'liked'
  | 'bookmarked'
  | 'fresh',
  boolean
>;

/** What each post offers this reader, and how it is marked for them. */
export function controlsOf(actor: Actor, topic: TopicRow, posts: ThreadPost[], reading: Reading | null): Controls[] {
  const silenced = whySilenced(actor) !== null;
  const replies = !silenced && !whyNoReply(actor, topic);
  const moderate = can(actor, 'moderate', topic.category_id);
  const choosesAnswer = !silenced && mayChooseAnswer(actor, topic);
  const marked = new Set(reading?.marked.map(({ post }) => post.id));
  return posts.map((post) => {
    const author = { author_id: post.author?.id ?? 0, path: post.path };
    const published = post.state === 'published';
    return {
      reply: published && replies && (moderate || !inLockedBranch(topic, post)),
      like: published && !silenced && actor.member !== null && actor.member.id !== author.author_id,
      edit: mayEdit(actor, topic, author),
      withdraw: mayWithdraw(actor, author),
      history: post.editedAt !== null && maySeeOriginal(actor, topic, author),
      moderate,
      bookmark: published && actor.member !== null && topic.standing === 'live',
      accept: published && choosesAnswer && post.parentId !== null,
      bookmarked: reading?.bookmarkedIds.includes(post.id) ?? false,
      liked: reading?.likedIds.includes(post.id) ?? false,
      fresh: marked.has(post.id),
    };
  });
}
