import type { Db, Query } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import { count } from '../../db/queries.ts';
import type { MemberState, PostRow, TopicRow, Written } from '../../db/rows.ts';
import { excerptOfHtml } from '../../text/markup/excerpt.ts';
import type { Message } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { postsInThread, seesPlaceOf } from '../access/visibility.ts';
import { inOrder, PAGE_SIZE, type Page, pageOf } from '../paging.ts';
import { cache } from '../site/caches.ts';
import { censored } from '../site/censor.ts';
import { FORMER_MEMBER } from '../store/byline.ts';
import { presentTags, type Tag, tagsOf } from '../store/tagging.ts';
import { type Displayed, forDisplay, type PostView, presentPost } from './posts.ts';
import { repliesIn, topicLink } from './topics.ts';

export const VIEWS = ['tree', 'oldest', 'newest'] as const;

export type View = (typeof VIEWS)[number];

export interface ThreadPost extends PostView {
  number: number;
  path: string;
  /** A lock begins here. */
  branchLocked: boolean;
  /** Deleted with all beneath it, so that only moderators see its place. */
  gone: boolean;
  /** Whom it answers, or null if that post no longer shows an author. */
  parentAuthor: string | Message | null;
}

export interface Thread extends Page<ThreadPost> {
  url: string;
  replyCount: number;
  tags: Tag[];
  description: string;
}

const threads = cache<Thread>({
  until: 'site',
  characters: 2_000_000,
  sizeOf: (thread) => thread.items.reduce((size, post) => size + post.html.length + 500, 500),
});

export interface ThreadPage {
  view: View;
  page: number;
  /** For a moderator, deleted posts keep their places. */
  withTrash?: boolean;
}

/** One page of a topic that the actor sees. The opening post comes first in every view. */
export async function readThread(db: Db, actor: Actor, topic: TopicRow, asked: ThreadPage): Promise<Thread> {
  const { view, page } = asked;
  const withTrash = asked.withTrash === true && can(actor, 'moderate', topic.category_id);
  // Readers differ only in their language, and in the waiting and deleted posts that they see.
  const reader = `${actor.language.tag}:${topic.waiting_count > 0 ? actor.member?.id : ''}`;
  const key = `${topic.id}:${topic.version}:${view}:${page}:${withTrash}:${reader}`;
  return (
    threads.get(actor.site, key) ??
    threads.offer(actor.site, key, await loadThread(db, actor, topic, { view, page, withTrash }))
  );
}

type Row = Displayed &
  Pick<PostRow, 'path' | 'branch_locked'> & { parent_author: Written | null; parent_state: MemberState | null };

function withParents(posts: Query): Query {
  return forDisplay(posts)
    .joinRaw(
      "left join posts up on up.id = p.parent_id and up.standing = 'live' left join members upm on upm.id = up.author_id",
    )
    .select('p.path', 'p.branch_locked', 'upm.name as parent_author', 'upm.state as parent_state');
}

const wholeTopic = prepared<[topicId: number], Row[]>((db, id) =>
  sorted(withParents(db('posts as p').where('p.topic_id', id)), 'tree'),
);

async function rowsOf(
  db: Db,
  actor: Actor,
  topic: TopicRow,
  { view, page, withTrash }: ThreadPage,
): Promise<Page<Row>> {
  const hasPlace = (post: Row): boolean => withTrash || seesPlaceOf(actor, topic, post);
  // Most topics fit on one page, and take one query.
  if (page === 1 && view === 'tree' && topic.last_number <= PAGE_SIZE) {
    const all = (await wholeTopic(db, topic.id)).filter(hasPlace);
    return pageOf(
      all.sort((a, b) => Number(a.depth > 0) - Number(b.depth > 0)),
      page,
      all.length,
    );
  }
  const posts = postsInThread(db, actor, topic, withTrash);
  const [offset, limit] = page === 1 ? [0, PAGE_SIZE - 1] : [(page - 1) * PAGE_SIZE - 1, PAGE_SIZE];
  const replies = sorted(posts.clone().whereNot('p.id', topic.first_post_id), view);
  const replyIds: number[] = await replies.offset(offset).limit(limit).pluck('p.id');
  const ids = page === 1 ? [topic.first_post_id, ...replyIds] : replyIds;
  const isLast = ids.length > 0 && ids.length < PAGE_SIZE;
  const total = isLast ? (page - 1) * PAGE_SIZE + ids.length : await count(posts);
  // By id alone: with a condition on the topic too, SQLite would walk through all its posts.
  const rows: Row[] = await withParents(db('posts as p').whereIn('p.id', ids));
  const stillHere = rows.filter((post) => post.topic_id === topic.id && hasPlace(post));
  return pageOf(inOrder(ids, stillHere), page, total);
}

async function loadThread(db: Db, actor: Actor, topic: TopicRow, asked: ThreadPage): Promise<Thread> {
  const [{ site }, { page }] = [actor, asked];
  const { items: ordered, total } = await rowsOf(db, actor, topic, asked);
  const items = ordered.map((row) => ({
    number: row.number,
    path: row.path,
    gone: row.standing === 'gone',
    branchLocked: row.branch_locked === 1,
    parentAuthor:
      row.parent_state === 'erased' ? FORMER_MEMBER : row.parent_author && censored(site, row.parent_author),
    // Last, because V8 gives an object that begins with a spread a shape of its own, and every read of it is slow.
    ...presentPost(actor, row),
  }));
  const opening = page === 1 ? ordered[0] : await db('posts').where({ id: topic.first_post_id }).first('standing');
  const first = items.find((post) => post.state === 'published');
  return {
    ...pageOf(items, page, total),
    url: topicLink(site, topic).url,
    replyCount: repliesIn(topic, opening?.standing ?? null),
    tags: presentTags(site, await tagsOf(db, topic.id)),
    description: first ? excerptOfHtml(first.html, 160) : '',
  };
}

export function sorted(posts: Query, view: View): Query {
  if (view === 'tree') return posts.orderBy('p.path');
  const direction = view === 'oldest' ? 'asc' : 'desc';
  return posts.orderBy('p.created_at', direction).orderBy('p.number', direction);
}
