// The replies that were written since a page of their topic was opened.

import type { Db } from '../../db/connection.ts';
import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { postsInThread } from '../access/visibility.ts';
import { postRow } from '../store/lookup.ts';
import { branchPrefix } from '../store/tree.ts';
import type { Angle } from './thread.ts';

/** A reader who is further behind than this is offered the page afresh. */
const MOST = 50;

export interface Arrivals {
  /** Oldest first. */
  ids: number[];
  /** Otherwise these are only the newest. */
  complete: boolean;
  /** The number to ask from, once they are all shown. */
  last: number;
}

/** For a topic that the actor sees. Open pages keep asking, so this needs no arrangement. */
export async function arrivalsIn(
  db: Db,
  actor: Actor,
  topic: TopicRow,
  after: number,
  { branch }: Angle,
): Promise<Arrivals> {
  const last = topic.last_number;
  if (last <= after) return { ids: [], complete: true, last };
  const posts = postsInThread(db, actor, topic)
    .where('p.number', '>', after)
    .whereNot('p.standing', 'placeholder')
    .whereNotIn(
      'p.author_id',
      db('ignores')
        .where({ member_id: actor.member?.id ?? 0 })
        .select('ignored_id'),
    );
  const root = branch && (await postRow(db, branch));
  if (root) posts.where('p.path', 'like', `${branchPrefix(root)}%`);
  const newest: number[] = await posts
    .orderBy('p.created_at', 'desc')
    .orderBy('p.number', 'desc')
    .limit(MOST + 1)
    .pluck('p.id');
  return { ids: newest.slice(0, MOST).reverse(), complete: newest.length <= MOST, last };
}
