import type { Trx } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow } from '../../db/rows.ts';

const DIGITS = 4;
/** Deeper replies keep their true parent and depth, and sort at this level. */
const LEVELS = 64;
export const MAX_NUMBER = 36 ** DIGITS - 1;

export type Position = Pick<PostRow, 'number' | 'depth' | 'path'>;

/** A path is the numbers of a post's ancestors and its own, at fixed width, so sorting by it gives tree order. */
export function positionUnder(parent: Pick<PostRow, 'depth' | 'path'> | null | undefined, number: number): Position {
  const above = parent ? branchPrefix(parent) : '';
  return { number, depth: parent ? parent.depth + 1 : 0, path: above + number.toString(36).padStart(DIGITS, '0') };
}

/** What the paths of all beneath a post begin with. Past the last level, its neighbours' do too. */
export function branchPrefix({ path }: Pick<PostRow, 'path'>): string {
  return path.slice(0, (LEVELS - 1) * DIGITS);
}

export function pathsAbove({ path }: Pick<PostRow, 'path'>): string[] {
  return Array.from({ length: path.length / DIGITS - 1 }, (_, level) => path.slice(0, (level + 1) * DIGITS));
}

type Node = Pick<PostRow, 'id' | 'parent_id'>;

/** The root and all that descends from it, parents before children. */
export function branchOf<T extends Node>(root: T, posts: T[]): T[] {
  const children = groupBy(posts, (post) => post.parent_id);
  const branch = [root];
  for (const post of branch) for (const child of children.get(post.id) ?? []) branch.push(child);
  return branch;
}

/** The ids of the posts that pass `test`, and of all their ancestors. */
export function withAncestors<T extends Node>(posts: T[], test: (post: T) => boolean): Set<number> {
  const parents = new Map(posts.map((post) => [post.id, post.parent_id]));
  const kept = new Set<number>();
  for (const post of posts.filter(test)) {
    for (let id: number | null | undefined = post.id; id && !kept.has(id); id = parents.get(id)) kept.add(id);
  }
  return kept;
}

/** After a post was given a new parent and topic, brings its replies along from among `topicIds`. */
export async function moveBranch(trx: Trx, rootId: number, topicIds: number[]): Promise<void> {
  const posts: (Node & Position & { topic_id: number })[] = await trx('posts')
    .whereIn('topic_id', topicIds)
    .select('id', 'parent_id', 'topic_id', 'number', 'depth', 'path');
  const byId = new Map(posts.map((post) => [post.id, post]));
  const root = byId.get(rootId);
  if (!root) return;
  const branch = branchOf(root, posts);
  const moving = new Set(branch);
  const topic = trx('topics').where({ id: root.topic_id });
  const taken = new Set(posts.filter((p) => p.topic_id === root.topic_id && !moving.has(p)).map((p) => p.number));

  // Posts keep their numbers up to the first clash. Undoing a split or a merge thus restores the old order.
  let last: number = (await topic.clone().first('last_number')).last_number;
  let clashed = false;
  for (const post of branch.toSorted((a, b) => a.number - b.number)) {
    clashed ||= taken.has(post.number);
    if (clashed) post.number = last + 1;
    last = Math.max(last, post.number);
  }

  for (const post of branch) {
    const position = positionUnder(byId.get(post.parent_id ?? 0), post.number);
    Object.assign(post, position);
    await trx('posts')
      .where({ id: post.id })
      .update({ ...position, topic_id: root.topic_id });
  }
  await topic.update({ last_number: last });
}
