// What a topic's moderators see in the thread itself, on top of what its readers do.

import type { Db } from '../../db/connection.ts';
import type { PostRow, ReviewRow, TopicRow } from '../../db/rows.ts';
import type { Message } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import type { PostView } from '../reading/posts.ts';
import { renderText } from '../reading/posts.ts';
import { original } from '../site/censor.ts';
import type { Byline, BylineColumns } from '../store/byline.ts';
import { byline, withByline } from '../store/byline.ts';
import { readNote } from '../store/review-notes.ts';
import { openReviews } from './queue.ts';

export interface Mark {
  /** Why it is in the queue. */
  reasons: { kind: ReviewRow['kind']; note: string | Message }[];
  held: boolean;
  /** It can be settled here. A held edit, or a report about an earlier text, needs the queue to show what is judged. */
  inPlainSight: boolean;
  /** What stands behind a placeholder, and the action that deleted it, if one did. */
  unseen: { author: Byline; html: string; actionId: number | null } | null;
}

/** Only the posts that have something to mark. */
export async function marksOf(db: Db, actor: Actor, topic: TopicRow, posts: PostView[]): Promise<Map<number, Mark>> {
  const marks = new Map<number, Mark>();
  if (!can(actor, 'moderate', topic.category_id)) return marks;
  const ids = posts.map((post) => post.id);
  const reviews: ReviewRow[] = await openReviews(db, actor).whereIn('q.post_id', ids).orderBy('q.id').select('q.*');
  const unseenIds = posts.filter((post) => post.state === 'deleted').map((post) => post.id);
  const unseen: (PostRow & BylineColumns)[] =
    unseenIds.length === 0
      ? []
      : await withByline(db('posts as p'), 'p.author_id').whereIn('p.id', unseenIds).where('p.purged', 0).select('p.*');

  for (const post of posts) {
    const own = reviews.filter((review) => review.post_id === post.id);
    const row = unseen.find((each) => each.id === post.id);
    if (own.length === 0 && !row) continue;
    marks.set(post.id, {
      reasons: own.map((review) => ({ kind: review.kind, note: readNote(review) })),
      held: own.some((review) => review.kind === 'hold'),
      inPlainSight:
        !row?.removal_id && own.every(({ kind, revision }) => kind === 'hold' || (revision ?? 1) === post.revision),
      unseen: row
        ? {
            author: byline(actor.site, row),
            html: renderText(actor, original(row.body), row.format, row.referents),
            actionId: row.removal_id,
          }
        : null,
    });
  }
  return marks;
}
