import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { PostRow, ReviewRow, RevisionRow, TopicRow } from '../../db/rows.ts';
import { renderHtml } from '../../text/markup/render.ts';
import type { Message } from '../../text/messages/message.ts';
import { compileFilter } from '../../text/words/filter.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, canEverywhere } from '../access/policy.ts';
import { inCategories, moderatedIds } from '../access/visibility.ts';
import { type RosterEntry, rosterOf } from '../moderation/roster.ts';
import { mapPage, type Page, paginate, paginateIds } from '../paging.ts';
import { type CategoryLabel, categoryLabel } from '../reading/categories.ts';
import { type Difference, differences, wholeText } from '../reading/history.ts';
import { originalExcerpt } from '../reading/posts.ts';
import { original } from '../site/censor.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { readNote } from '../store/review-notes.ts';

const UNCENSORED = compileFilter([]);

/** Reviews as `q`, with their posts and topics, that wait for this moderator. */
export function openReviews(db: Db, actor: Actor): Query {
  const reviews = db('reviews as q').join('posts as p', 'p.id', 'q.post_id').join('topics as t', 't.id', 'p.topic_id');
  return inCategories(reviews, moderatedIds(actor))
    .whereNull('q.settled_by')
    .whereRaw("p.removal_id + 0 is null and t.standing <> 'gone'");
}

/** A contact message belongs to no category, so it is for those who moderate them all. */
export function openContactMessages(db: Db, actor: Actor): Query | false {
  return canEverywhere(actor, 'moderate') && db('reviews as q').where({ 'q.kind': 'contact', 'q.settled_by': null });
}

/** One post, with everything that brought it here. */
export interface QueueItem {
  id: number;
  title: string;
  category: CategoryLabel;
  opensTopic: boolean;
  html: string;
  /** The start of the post that it answers. */
  context: string | null;
  held: boolean;
  edit: Difference[] | null;
  author: RosterEntry | undefined;
  reasons: {
    id: number;
    kind: ReviewRow['kind'];
    note: string | Message;
    reporter: Byline | null;
    createdAt: number;
  }[];
}

export async function readQueue(db: Db, actor: Actor, page: number): Promise<Page<QueueItem>> {
  authorize(actor, 'moderate');
  const total = await count(openReviews(db, actor), 'q.post_id');
  const oldestFirst = openReviews(db, actor).groupBy('q.post_id').select('q.post_id as id').min({ first: 'q.id' });
  return paginateIds(oldestFirst, { page, total, order: [['first', 'asc']] }, (ids) => itemsOf(db, actor, ids));
}

async function itemsOf(db: Db, actor: Actor, ids: number[]): Promise<QueueItem[]> {
  const { site, language } = actor;
  const posts: (PostRow & Pick<TopicRow, 'title' | 'category_id'>)[] = await db('posts as p')
    .join('topics as t', 't.id', 'p.topic_id')
    .whereIn('p.id', ids)
    .select('p.*', 't.title', 't.category_id');
  const parents: PostRow[] = await db('posts').whereIn(
    'id',
    posts.map((post) => post.parent_id ?? 0),
  );
  const reviews: (ReviewRow & { body: RevisionRow['body'] | null; title: RevisionRow['title'] })[] = await db(
    'reviews as q',
  )
    .leftJoin('revisions as r', (on) =>
      on.on('r.post_id', 'q.post_id').on('r.number', 'q.revision').onVal('q.kind', 'edit'),
    )
    .whereIn('q.post_id', ids)
    .whereNull('q.settled_by')
    .orderBy('q.id')
    .select('q.*', 'r.body', 'r.title');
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

  return posts.map((post) => {
    const own = reviews.filter((review) => review.post_id === post.id);
    const edit = own.find((review) => review.body !== null);
    const parent = parents.find((each) => each.id === post.parent_id);
    const current = wholeText({ title: edit?.title ? post.title : null, body: post.body });
    // Staff can be reported too, and must not learn by whom.
    const named = (review: ReviewRow): boolean => review.kind === 'report' && post.author_id !== actor.member?.id;
    return {
      id: post.id,
      title: original(post.title),
      category: categoryLabel(site, post.category_id),
      opensTopic: post.parent_id === null,
      html: renderHtml(original(post.body), post.format, {
        filter: UNCENSORED,
        base: site.config.address.base,
        language,
      }),
      context: parent ? originalExcerpt(parent) : null,
      held: post.held === 1,
      edit: edit?.body ? differences(current, wholeText({ title: edit.title, body: edit.body })) : null,
      author: authors.find((author) => author.id === post.author_id),
      reasons: own.map((review) => ({
        id: review.id,
        kind: review.kind,
        note: readNote(review),
        reporter: (named(review) && reporters.get(review.member_id)) || null,
        createdAt: review.created_at,
      })),
    };
  });
}

export interface ContactMessage {
  id: number;
  body: string;
  contact: string | null;
  sender: Byline | null;
  createdAt: number;
}

/** The oldest few. More come up as these are dealt with. */
export async function readContactMessages(db: Db, actor: Actor): Promise<Page<ContactMessage> | null> {
  const messages = openContactMessages(db, actor);
  if (!messages) return null;
  const rows = await paginate<ReviewRow>(messages, { page: 1, order: [['q.id', 'asc']] });
  const senders = await bylinesOf(
    db,
    actor.site,
    rows.items.map((row) => row.member_id),
  );
  return mapPage(rows, (row) => ({
    id: row.id,
    body: row.note,
    contact: row.contact,
    sender: senders.get(row.member_id) ?? null,
    createdAt: row.created_at,
  }));
}
