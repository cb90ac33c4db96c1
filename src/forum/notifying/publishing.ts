// Who hears of a post when it becomes visible.
import type { Trx } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { distinct, groupBy, placeholdersFor } from '../../db/queries.ts';
import { inspect } from '../../text/markup/inspect.ts';
import { actorOf } from '../access/actor.ts';
import { seesTopic } from '../access/visibility.ts';
import { original } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { loadPost, type PostInTopic } from '../store/lookup.ts';
import { keyOfName } from '../store/members.ts';
import { activeMembers, type Tidings, tell } from './notify.ts';

export interface Published extends PostInTopic {
  mentions: string[];
}

/** The closest reason first: a member who has several is told once. */
const REASONS = ['reply', 'mention', 'follow'] as const;

interface Candidate {
  post_id: number;
  member_id: number;
  reason: 0 | 1 | 2;
}

/** Those of the posts that are not visible yet are passed over. */
export async function announcePosts(trx: Trx, site: Site, posts: Published[]): Promise<void> {
  const visible = posts.filter(({ post, topic }) => post.standing === 'live' && topic.standing === 'live');
  if (visible.length === 0) return;
  const candidates = await candidatesFor(trx, visible);
  const members = await activeMembers(trx, distinct(candidates.map((each) => each.member_id)));
  const byPost = groupBy(
    candidates.sort((a, b) => b.reason - a.reason),
    (each) => each.post_id,
  );
  const tidings = visible.flatMap(({ post, topic }): Tidings[] => {
    const closest = new Map(byPost.get(post.id)?.map((each) => [each.member_id, REASONS[each.reason]]));
    const readers = members.filter((member) => closest.has(member.id) && seesTopic(actorOf(site, member), topic));
    return REASONS.map((kind) => ({
      members: readers.filter((member) => closest.get(member.id) === kind),
      news: { kind, post_id: post.id, action_id: null },
    }));
  });
  await tell(trx, site, tidings);
}

function candidatesFor(trx: Trx, posts: Published[]): Promise<Candidate[]> {
  const join = joinInOrder(trx);
  const ids = posts.map(({ post }) => post.id);
  const mentioning = posts.filter(({ mentions }) => mentions.length > 0);
  const among = `p.id in (${placeholdersFor(ids)})`;
  const sources = [
    `select p.id as post_id, up.author_id as member_id, 0 as reason
     from posts p ${join} posts up on up.id = p.parent_id where ${among} and up.standing = 'live'`,
    `select p.id, f.member_id, 2
     from posts p ${join} topic_follows f on f.topic_id = p.topic_id where ${among} and p.parent_id is not null`,
    `select p.id, f.member_id, 2
     from posts p ${join} topics t on t.id = p.topic_id ${join} category_follows f on f.category_id = t.category_id
     where ${among} and p.parent_id is null`,
    ...mentioning.map(
      ({ mentions }) => `select ?, id, 1 from members where name_key in (${placeholdersFor(mentions)})`,
    ),
  ];
  return trx.select(
    trx.raw(
      `c.* from (${sources.join(' union all ')}) c ${join} posts p on p.id = c.post_id where c.member_id <> p.author_id
       and not exists (select 1 from ignores where member_id = c.member_id and ignored_id = p.author_id)
       and not exists (select 1 from topic_follows where member_id = c.member_id and topic_id = p.topic_id and muted = 1)
       and not exists (select 1 from notifications where member_id = c.member_id and post_id = p.id)`,
      [...ids, ...ids, ...ids, ...mentioning.flatMap(({ post, mentions }) => [post.id, ...mentions.map(keyOfName)])],
    ),
  );
}

/** For a post that was held or scheduled, and may be visible now. */
export async function announceLate(trx: Trx, site: Site, postId: number): Promise<void> {
  const { post, topic } = await loadPost(trx, postId);
  await announcePosts(trx, site, [{ post, topic, mentions: inspect(original(post.body)).mentions }]);
}
