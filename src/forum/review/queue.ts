import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { count, distinct } from '../../db/queries.ts';
import type { PostRow, ReviewRow, TaggingRow, TopicRow } from '../../db/rows.ts';
import type { Message } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, can, isAtLeast } from '../access/policy.ts';
import { inCategories, moderatedIds } from '../access/visibility.ts';
import { blankable, id, pageNumber } from '../fields.ts';
import { type RosterEntry, rosterOf } from '../moderation/roster.ts';
import { type Page, paginateIds } from '../paging.ts';
import { type CategoryLabel, categoryLabel } from '../reading/categories.ts';
import { originalExcerpt } from '../reading/posts.ts';
import { original } from '../site/censor.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { type WithPoll, withPoll } from '../store/polls.ts';
import { readNote } from '../store/review-notes.ts';
import { TOPIC_NOT_REMOVED, withdrawn } from '../store/selection.ts';
import type { Evidence, ReviewWithText } from './evidence.ts';
import { evidenceOf, withTexts } from './evidence.ts';

/** A report outlasts its author's deleting the post. A hold does not need to, as there is nothing left to approve. */
const WAITS = `q.settled_by is null and ${TOPIC_NOT_REMOVED}
  and (p.removal_id + 0 is null or (q.kind in ('report', 'flag') and ${withdrawn('p')}))`;

/** Reviews as `q`, with their posts and topics, that wait for this moderator. */
export function openReviews(db: Db, actor: Actor): Query {
  const reviews = db('reviews as q').join('posts as p', 'p.id', 'q.post_id').join('topics as t', 't.id', 'p.topic_id');
  return inCategories(reviews, moderatedIds(actor)).whereRaw(WAITS);
}

/** SQL for how many posts, besides `p` itself, its topic `t` has that are not deleted. */
const OTHER_POSTS = '(select count(*) from posts o where o.topic_id = t.id and o.id <> p.id and o.removal_id is null)';

/** One post, with everything that brought it here. */
export interface QueueItem extends Evidence {
  id: number;
  title: string;
  category: CategoryLabel;
  opensTopic: boolean;
  /** For an opening post: its topic's tags, and those that it had when it was reported but has no longer. */
  tags: string[];
  droppedTags: string[];
  /** For an opening post, how many others would go with its topic. */
  replyCount: number;
  /** The start of the post that it answers. */
  context: string | null;
  held: boolean;
  withdrawn: boolean;
  /** Whether it can still be seen in its topic. */
  linked: boolean;
  author: RosterEntry | undefined;
  maySanction: boolean;
  reasons: {
    id: number;
    kind: ReviewRow['kind'];
    note: string | Message;
    reporter: Byline | null;
    createdAt: number;
  }[];
}

export const queueListing = z.object({ page: pageNumber, postId: blankable(id) });

export async function readQueue(
  db: Db,
  actor: Actor,
  { page, postId }: z.output<typeof queueListing>,
): Promise<Page<QueueItem>> {
  authorize(actor, 'moderate');
  const open = openReviews(db, actor).where(postId ? { 'q.post_id': postId } : {});
  const total = await count(open, 'q.post_id');
  const oldestFirst = open.groupBy('q.post_id').select('q.post_id as id').min({ first: 'q.id' });
  return paginateIds(oldestFirst, { page, total, order: [['first', 'asc']] }, (ids) => itemsOf(db, actor, ids));
}

type Row = PostRow &
  WithPoll &
  Pick<TopicRow, 'title' | 'category_id'> & { topic_standing: TopicRow['standing']; others: number };

async function itemsOf(db: Db, actor: Actor, ids: number[]): Promise<QueueItem[]> {
  const { site } = actor;
  const posts: Row[] = await withPoll(postsWithTopics(db), 'p')
    .whereIn('p.id', ids)
    .select('p.*', 't.title', 't.category_id', 't.standing as topic_standing')
    .select(db.raw(`case p.depth when 0 then ${OTHER_POSTS} else 0 end as others`));
  const parents: PostRow[] = await db('posts').whereIn(
    'id',
    posts.map((post) => post.parent_id ?? 0),
  );
  const reviews: ReviewWithText[] = await withTexts(openReviews(db, actor).whereIn('q.post_id', ids)).orderBy('q.id');
  const authors = await rosterOf(
    db,
    actor,
    posts.map((post) => post.author_id),
  );
  const reporters = await bylinesOf(
    db,
    site,
    reviews.map((review) => review.member_id),
  );

  const openedIds = posts.filter((post) => post.parent_id === null).map((post) => post.topic_id);
  const taggings: TaggingRow[] = await db('taggings')
    .whereIn('topic_id', openedIds)
    .where({ active: 1 })
    .orderBy('tag');

  return posts.map((post) => {
    const tags = taggings.filter((row) => !post.parent_id && row.topic_id === post.topic_id).map((row) => row.tag);
    const own = reviews.filter((review) => review.post_id === post.id);
    const parent = parents.find((each) => each.id === post.parent_id);
    const author = authors.find((each) => each.id === post.author_id);
    const isOwn = post.author_id === actor.member?.id;
    return {
      id: post.id,
      title: original(post.title),
      category: categoryLabel(site, post.category_id),
      opensTopic: post.parent_id === null,
      tags,
      droppedTags: distinct(own.flatMap((review) => review.tags?.split(' ') ?? [])).filter(
        (tag) => !tags.includes(tag),
      ),
      replyCount: post.others,
      context: parent ? originalExcerpt(parent) : null,
      held: post.held === 1,
      withdrawn: post.removal_id !== null,
      linked: post.topic_standing !== 'gone',
      author,
      maySanction: can(actor, 'members') && !isOwn && isAtLeast(actor, post.author_id),
      reasons: own.map((review) => ({
        id: review.id,
        kind: review.kind,
        note: readNote(review),
        // Staff can be reported too, and must not learn by whom.
        reporter: (review.kind === 'report' && !isOwn && reporters.get(review.member_id)) || null,
        createdAt: review.created_at,
      })),
      ...evidenceOf(actor, post, own),
    };
  });
}
