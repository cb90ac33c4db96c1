// The order in which a topic's posts are shown, and where its pages break.

import { groupBy } from '../../db/queries.ts';
import type { PostRow } from '../../db/rows.ts';

export const POSTS_PER_PAGE = 200;

export const VIEWS = ['tree', 'oldest', 'newest'] as const;

export type View = (typeof VIEWS)[number];

export const BARE_COLUMNS = ['id', 'parent_id', 'number', 'standing', 'author_id', 'created_at'] as const;

export type BarePost = Pick<PostRow, (typeof BARE_COLUMNS)[number]>;

/** A post's place in an arrangement. */
export interface Spot {
  post: BarePost;
  /** The nearest post above it that has a spot. Only one that awaits approval can outlast its parent's. */
  parent: Spot | null;
  index: number;
  /** It and all the spots beneath it. */
  size: number;
  /** The published posts beneath it, on any page. */
  replies: number;
}

export interface Arrangement {
  spots: Map<number, Spot>;
  order: Spot[];
  /** Where in `order` each page begins. */
  starts: number[];
}

/** The opening post comes first in every view. */
export function arrange(posts: BarePost[], view: View, hasPlace: (post: BarePost) => boolean): Arrangement {
  const tree = inTreeOrder(posts, hasPlace);
  const order = view === 'tree' ? tree : inTimeOrder(tree, view);
  for (const [index, spot] of order.entries()) spot.index = index;
  const spots = new Map(order.map((spot) => [spot.post.id, spot]));
  return {
    spots,
    order,
    starts: startsOf(order, view === 'tree' ? breakInTree : (_, start) => start + POSTS_PER_PAGE),
  };
}

/** The part of a tree's arrangement from one post down, on pages of its own. */
export function narrowToBranch({ spots, order }: Arrangement, root: Spot): Arrangement {
  const branch = order.slice(root.index, root.index + root.size);
  return { spots, order: branch, starts: startsOf(branch, breakInTree) };
}

export function spotsOn({ order, starts }: Arrangement, page: number): Spot[] {
  return order.slice(starts[page - 1] ?? order.length, starts[page]);
}

export function pageWith({ spots, order, starts }: Arrangement, postId: number): number | undefined {
  const spot = spots.get(postId);
  const at = spot ? positionIn(order, spot) : -1;
  return order[at] && starts.findLastIndex((start) => start <= at) + 1;
}

/** From the opening post down to the parent. */
export function ancestorsOf(spot: Spot): Spot[] {
  const above: Spot[] = [];
  for (let each = spot.parent; each; each = each.parent) above.push(each);
  return above.reverse();
}

/** For the spots of a tree. */
export function isBeneath(spot: Spot, root: Spot): boolean {
  return spot.index > root.index && spot.index < root.index + root.size;
}

function positionIn(order: Spot[], spot: Spot): number {
  return spot.index - (order[0]?.index ?? 0);
}

/** By `parent_id`, since paths lose the tree past their last level. With a stack, since it may be thousands deep. */
function inTreeOrder(posts: BarePost[], hasPlace: (post: BarePost) => boolean): Spot[] {
  const children = groupBy(
    posts.toSorted((a, b) => b.number - a.number),
    (post) => post.parent_id,
  );
  const order: Spot[] = [];
  const stack = (children.get(null) ?? []).map((post): [BarePost, Spot | null] => [post, null]);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [post, parent] = next;
    const spot = hasPlace(post) ? { post, parent, index: 0, size: 1, replies: 0 } : null;
    if (spot) order.push(spot);
    for (const child of children.get(post.id) ?? []) stack.push([child, spot ?? parent]);
  }
  for (const { post, parent, size, replies } of order.toReversed()) {
    if (!parent) continue;
    parent.size += size;
    parent.replies += replies + Number(post.standing === 'live');
  }
  return order;
}

function inTimeOrder(spots: Spot[], view: 'oldest' | 'newest'): Spot[] {
  const replies = spots.filter(({ post }) => post.parent_id !== null);
  replies.sort(({ post: a }, { post: b }) => a.created_at - b.created_at || a.number - b.number);
  return [...spots.filter(({ post }) => post.parent_id === null), ...(view === 'oldest' ? replies : replies.reverse())];
}

function startsOf(order: Spot[], nextStart: (order: Spot[], start: number) => number): number[] {
  const starts = [0];
  for (let start = 0; order.length - start > POSTS_PER_PAGE; starts.push(start)) start = nextStart(order, start);
  return starts;
}

/**
 * Takes the branches that a full page would cut, and moves the outermost one that is worth it to the next page. It is
 * worth it if it then stays whole, or if this page is still half full.
 */
function breakInTree(order: Spot[], start: number): number {
  let best = start + POSTS_PER_PAGE;
  for (let spot = order[best] ?? null; spot && positionIn(order, spot) > start; spot = spot.parent) {
    const at = positionIn(order, spot);
    const followsAnotherBranch = order[at - 1] !== spot.parent;
    if (followsAnotherBranch && (spot.size <= POSTS_PER_PAGE || at - start >= POSTS_PER_PAGE / 2)) best = at;
  }
  return best;
}
