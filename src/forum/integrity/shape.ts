// Whether one topic's posts form a tree, and where in it each belongs.
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { branchOf, type Position, positionUnder } from '../store/tree.ts';

type Node = Pick<PostRow, 'id' | 'parent_id'> & Position;
type Topic = Pick<TopicRow, 'id' | 'first_post_id' | 'last_number' | 'merged_into'>;

export interface Shape {
  /** Nothing else records who answered whom, so these cannot be repaired. */
  breaks: string[];
  /** For each post that descends from a root. */
  positions: Map<number, Position>;
  due: Partial<Pick<TopicRow, 'first_post_id' | 'last_number'>>;
}

export function shapeOf(topic: Topic, posts: Node[]): Shape {
  const roots = posts.filter((post) => post.parent_id === null);
  const opening = roots.find((root) => root.id === topic.first_post_id) ?? roots[0];
  const { numbers, last } = numbering(topic, posts);
  const positions = new Map<number, Position>();
  for (const post of opening ? branchOf(opening, posts) : []) {
    positions.set(post.id, positionUnder(positions.get(post.parent_id ?? 0), numbers.get(post.id) ?? post.number));
  }
  const adrift = posts.filter((post) => !positions.has(post.id));
  return {
    breaks: [...presenceBreaks(topic, posts.length), ...linkBreaks(topic, adrift)],
    positions,
    due: { last_number: last, ...(opening && roots.length === 1 && { first_post_id: opening.id }) },
  };
}

/** Of posts that share a number, the oldest keeps it and the others get new ones. */
function numbering(topic: Topic, posts: Node[]): { numbers: Map<number, number>; last: number } {
  let last = posts.reduce((highest, post) => Math.max(highest, post.number), topic.last_number);
  const taken = new Set<number>();
  const numbers = new Map<number, number>();
  for (const { id, number } of posts.toSorted((a, b) => a.id - b.id)) {
    if (taken.has(number) || number < 1) numbers.set(id, ++last);
    taken.add(number);
  }
  return { numbers, last };
}

function presenceBreaks({ id, merged_into }: Topic, posts: number): string[] {
  if (merged_into === null) return posts === 0 ? [`Topic ${id} has no posts; expected an opening post.`] : [];
  return posts > 0 ? [`Topic ${id} was merged into topic ${merged_into} but has posts; expected none.`] : [];
}

/** Names the posts at which a branch is cut off, and not all the replies that hang beneath them. */
function linkBreaks(topic: Topic, adrift: Node[]): string[] {
  const byId = new Map(adrift.map((post) => [post.id, post]));
  const reachedFrom = new Map<Node, Node>();
  const breaks: string[] = [];
  for (const start of adrift) {
    let post: Node | undefined = start;
    for (; post && !reachedFrom.has(post); post = byId.get(post.parent_id ?? 0)) {
      reachedFrom.set(post, start);
      if (byId.has(post.parent_id ?? 0)) continue;
      breaks.push(`Post ${post.id} has parent_id ${post.parent_id}; expected a post of topic ${topic.id}.`);
    }
    if (post && reachedFrom.get(post) === start) {
      breaks.push(`Post ${post.id} is its own ancestor; expected it to descend from post ${topic.first_post_id}.`);
    }
  }
  return breaks;
}
