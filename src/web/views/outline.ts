// Lays one page of a topic out as nested branches, with the buttons that this reader gets.

import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import {
  can,
  inLockedBranch,
  mayEdit,
  maySeeOriginal,
  mayWithdraw,
  whyNoReply,
  whySilenced,
} from '../../forum/access/policy.ts';
import type { Reading } from '../../forum/reading/catching-up.ts';
import type { ThreadPost, View } from '../../forum/reading/thread.ts';
import { LEVELS } from '../../forum/store/tree.ts';
import type { Worded } from '../../text/messages/word-all.ts';

/** What each post offers and how it is marked, which is all that differs between readers. */
export function controlsOf(actor: Actor, topic: TopicRow, posts: ThreadPost[], reading: Reading | null) {
  const silenced = whySilenced(actor) !== null;
  const replies = !silenced && !whyNoReply(actor, topic);
  const moderate = can(actor, 'moderate', topic.category_id);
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
      liked: reading?.likedIds.includes(post.id) ?? false,
      fresh: reading?.newIds.includes(post.id) ?? false,
      ignored: reading?.ignoredIds.includes(author.author_id) ?? false,
    };
  });
}

export interface Branch {
  post: Worded<ThreadPost>;
  /** How many branches enclose it on this page. */
  nesting: number;
  /** Whether it hangs directly under the post that it answers. If not, it must say which that is. */
  attached: boolean;
  /** How many posts hang beneath it on this page, at any depth. */
  beneath: number;
  replies: Branch[];
}

/** Nests posts that are in the order of the view. However deep they go, the branches nest less than `LEVELS` deep. */
export function outline(posts: Worded<ThreadPost>[], view: View): Branch[] {
  const level = (post: Worded<ThreadPost>): number => (view === 'tree' ? Math.min(post.depth, LEVELS - 1) : 1);
  const top: Branch[] = [];
  let enclosing: Branch[] = [];
  for (const post of posts) {
    enclosing = enclosing.filter((above) => level(above.post) < level(post));
    const parent = enclosing.at(-1);
    const attached = post.depth === 1 || parent?.post.id === post.parentId;
    const branch: Branch = { post, nesting: enclosing.length, attached, beneath: 0, replies: [] };
    (parent?.replies ?? top).push(branch);
    for (const above of enclosing) above.beneath++;
    enclosing.push(branch);
  }
  return top;
}
