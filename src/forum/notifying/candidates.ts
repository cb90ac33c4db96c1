// Who might hear of some posts, and why. It takes one query, since replies wait for it with their topics' rows locked.

import type { Trx } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { bindingMarks, idList } from '../../db/queries.ts';
import { addressedIn } from '../../text/markup/referents.ts';
import type { Events } from '../site/events.ts';
import type { Site } from '../site/site.ts';
import { MOST_IN_REQUEST } from './notifications.ts';

type Published = Events['post.published'];

export interface Candidate {
  post_id: number;
  member_id: number;
  /** A row for `crowd` names no member. It says that the post has too many followers to list. */
  reason: 'reply' | 'mention' | 'follow' | 'crowd';
}

/** A select of candidates. */
interface Source {
  sql: string;
  bindings: (number | string)[];
}

export function candidatesFor(trx: Trx, site: Site, published: Published[]): Promise<Candidate[]> {
  const join = joinInOrder(trx);
  const posts = published.map(({ post }) => post);
  const replyIds = posts.filter((post) => post.parent_id !== null).map((post) => post.id);
  const openings = published.filter(({ post }) => post.parent_id === null);
  return wantingToHear(trx, [
    ...(replyIds.length > 0 ? [answeredAuthors(join, replyIds), ...followers(join, FOLLOWING_TOPIC, replyIds)] : []),
    ...openings.flatMap(({ post, topic }) => followers(join, followingCategory(site, topic.category_id), [post.id])),
    ...posts.flatMap((post) => mentioned(post.id, addressedIn(post.referents))),
  ]);
}

/** For followers that a job has looked up. */
export function candidatesAmong(trx: Trx, postId: number, followerIds: number[]): Promise<Candidate[]> {
  const sql = `select ? as post_id, id as member_id, 'follow' as reason from members where id in (${idList(followerIds)})`;
  return wantingToHear(trx, [{ sql, bindings: [postId] }]);
}

/** For members whom an edit mentions. Having heard of the post as a follower, they have not heard of that. */
export function candidatesMentioned(trx: Trx, postId: number, memberIds: number[]): Promise<Candidate[]> {
  return wantingToHear(trx, mentioned(postId, memberIds), "and kind <> 'follow'");
}

function answeredAuthors(join: string, postIds: number[]): Source {
  const sql = `select p.id as post_id, up.author_id as member_id, 'reply' as reason
    from posts p ${join} posts up on up.id = p.parent_id
    where p.id in (${bindingMarks(postIds)}) and up.standing = 'live'`;
  return { sql, bindings: postIds };
}

function mentioned(postId: number, memberIds: number[]): Source[] {
  if (memberIds.length === 0) return [];
  const sql = `select ? as post_id, id as member_id, 'mention' as reason
    from members where id in (${bindingMarks(memberIds)})`;
  return [{ sql, bindings: [postId, ...memberIds] }];
}

/** Follows, as `f`, that concern the topic `t`. */
const FOLLOWING_TOPIC = { table: 'topic_follows f', on: 'f.topic_id = t.id' };
const followingCategory = (site: Site, id: number): typeof FOLLOWING_TOPIC => ({
  table: 'category_follows f',
  on: `f.category_id in (${idList(followedThrough(site, id))})`,
});

/** Following a category takes in those within it. */
export function followedThrough(site: Site, categoryId: number): number[] {
  return site.categories.get(categoryId)?.lineageIds ?? [categoryId];
}

/** Each post gets a row for each of its followers or, if they are too many, one for the crowd. */
function followers(join: string, { table, on }: typeof FOLLOWING_TOPIC, postIds: number[]): Source[] {
  const posts = `posts p ${join} topics t on t.id = p.topic_id`;
  const wanted = `p.id in (${bindingMarks(postIds)})`;
  const oneTooMany = `(select 1 from ${table} where ${on} limit 1 offset ${MOST_IN_REQUEST})`;
  const each = `select p.id as post_id, f.member_id, 'follow' as reason
    from ${posts} ${join} ${table} on ${on} where ${wanted} and ${oneTooMany} is null`;
  const crowd = `select p.id, 0, 'crowd' from ${posts} where ${wanted} and ${oneTooMany} is not null`;
  return [each, crowd].map((sql) => ({ sql, bindings: postIds }));
}

/** Leaves out the author, and whoever ignores them, has muted the topic or has heard already. */
function wantingToHear(trx: Trx, sources: Source[], heardAs = ''): Promise<Candidate[]> {
  return trx.select(
    trx.raw(
      `c.* from (${sources.map(({ sql }) => sql).join(' union all ')}) c ${joinInOrder(trx)} posts p on p.id = c.post_id
       where c.member_id <> p.author_id
       and not exists (select 1 from ignores where member_id = c.member_id and ignored_id = p.author_id)
       and not exists (select 1 from topic_follows where member_id = c.member_id and topic_id = p.topic_id and muted = 1)
       and not exists (select 1 from notifications where member_id = c.member_id and post_id = p.id ${heardAs})`,
      sources.flatMap(({ bindings }) => bindings),
    ),
  );
}
