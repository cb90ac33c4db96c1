import type { Db } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { listedPosts, onlyListed } from '../access/visibility.ts';
import { type Order, type Page, paginateIds } from '../paging.ts';
import { found } from '../refusal.ts';
import { censored } from '../site/censor.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { type CategoryLabel, categoryLabel } from './categories.ts';
import { excerptOf } from './posts.ts';

export interface PostSummary {
  id: number;
  title: string;
  category: CategoryLabel;
  author: Byline;
  excerpt: string;
  /** Whose post it answers, if that one is published. */
  answers: Byline | null;
  likeCount: number;
  createdAt: number;
}

type Row = PostRow & Pick<TopicRow, 'title' | 'category_id'> & { answered_id: number | null };

/** Those of the posts that are listed for the actor, as a list shows them. */
export async function summarizePosts(db: Db, actor: Actor, ids: number[]): Promise<PostSummary[]> {
  const { site } = actor;
  const answered = "(select author_id from posts where id = p.parent_id and standing = 'live') as answered_id";
  const rows: Row[] = await listedPosts(db, actor)
    .whereIn('p.id', ids)
    .select('p.*', 't.title', 't.category_id', db.raw(answered));
  const members = await bylinesOf(
    db,
    site,
    rows.flatMap((row) => [row.author_id, row.answered_id]),
  );
  return rows.map((row) => ({
    id: row.id,
    title: censored(site, row.title),
    category: categoryLabel(site, row.category_id),
    author: found(members.get(row.author_id)),
    excerpt: excerptOf(site, row),
    answers: members.get(row.answered_id) ?? null,
    likeCount: row.like_count,
    createdAt: row.created_at,
  }));
}

/** The latest first. One whose post is deleted or out of reach is left out for as long as that lasts. */
export function bookmarkedPosts(db: Db, actor: Actor, page: number): Promise<Page<PostSummary>> {
  const marked = db('bookmarks as b')
    .joinRaw(`${joinInOrder(db)} posts as p on p.id = b.post_id ${joinInOrder(db)} topics as t on t.id = p.topic_id`)
    .where({ 'b.member_id': signedIn(actor).id, 'p.standing': 'live' });
  const order: Order = [
    ['b.created_at', 'desc'],
    ['b.post_id', 'desc'],
  ];
  return paginateIds(onlyListed(marked, actor).select('p.id'), { page, order }, (ids) =>
    summarizePosts(db, actor, ids),
  );
}
