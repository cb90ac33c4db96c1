// Lays the posts of a page out as nested branches.

import type { Spot, View } from '../../forum/reading/arrangement.ts';
import { isBeneath } from '../../forum/reading/arrangement.ts';
import type { Thread } from '../../forum/reading/thread.ts';
import type { ThreadPost } from '../../forum/reading/thread-posts.ts';
import type { Worded } from '../../text/messages/word-all.ts';

/** Templates call themselves, and browsers nest elements, only so deep. */
const DEEPEST = 64;

type Post = Worded<ThreadPost>;

export interface Fold {
  id: number;
  replies: number;
  fresh: number;
}

export interface Branch {
  post: Post;
  /** The post that it answers, if the reader may see its place. */
  parent: Post | undefined;
  /** Whether it hangs directly under that post. If not, it must say whom it answers. */
  attached: boolean;
  /** Its parent is not on this page, so a line of that goes above it. */
  needsContext: boolean;
  nesting: number;
  fold: Fold;
  replies: Branch[];
}

/** A post by itself. */
export function branchAt(spot: Spot, post: Post, posts: Map<number, Post>, marked: Spot[]): Branch {
  const parent = posts.get(post.parentId ?? 0);
  return {
    post,
    parent,
    attached: post.depth < 2,
    needsContext: false,
    nesting: 0,
    fold: foldOf(spot, marked),
    replies: [],
  };
}

export function foldOf(spot: Spot, marked: Spot[]): Fold {
  const fresh = spot.size > 1 ? marked.filter((each) => isBeneath(each, spot)).length : 0;
  return { id: spot.post.id, replies: spot.replies, fresh };
}

/** All of the page but the opening post. */
export function outline(
  { arrangement, items, trail }: Thread,
  view: View,
  posts: Map<number, Post>,
  marked: Spot[],
): Branch[] {
  const top: Branch[] = [];
  const inFull = new Set(items.map((post) => post.id));
  const holders = new Map<number | undefined, Branch>();
  let lastContext = trail.findLast((step) => typeof step === 'object');
  for (const { id } of items) {
    const [spot, post] = [arrangement.spots.get(id), posts.get(id)];
    if (!spot || !post || post.parentId === null) continue;
    const branch = branchAt(spot, post, posts, marked);
    const holder = view === 'tree' ? holders.get(spot.parent?.post.id) : undefined;
    if (holder) Object.assign(branch, { nesting: holder.nesting + 1, attached: holder.post.id === post.parentId });
    (holder?.replies ?? top).push(branch);
    holders.set(id, holder && branch.nesting >= DEEPEST ? holder : branch);

    if (!branch.parent?.parentId || inFull.has(branch.parent.id)) continue;
    // In a tree, one line does for all the replies to a post.
    branch.needsContext = view !== 'tree' || spot.parent !== lastContext;
    lastContext = spot.parent ?? undefined;
  }
  return top;
}
