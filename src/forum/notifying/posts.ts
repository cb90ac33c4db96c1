// Who hears of a post when it is published: the member that it answers, those it mentions, and followers.

import type { Trx } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { distinct, groupBy, idList, placeholdersFor } from '../../db/queries.ts';
import { actorOf } from '../access/actor.ts';
import { seesTopic } from '../access/visibility.ts';
import type { Events, Listener } from '../site/events.ts';
import type { Payloads } from '../site/job-queue.ts';
import { enqueue } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import type { PostInTopic } from '../store/lookup.ts';
import { loadPost, postRow } from '../store/lookup.ts';
import { keyOfName } from '../store/members.ts';
import type { Delivery } from './notifications.ts';
import { FEW, MEMBERS_PER_STEP, notify, reachableMembers } from './notifications.ts';

type Published = Events['post.published'];

/** The closest first: a member who has several reasons to hear of a post is notified once, for that one. */
const REASONS = ['reply', 'mention', 'follow'] as const;

interface Candidate {
  post_id: number;
  member_id: number;
  reason: (typeof REASONS)[number];
}

/** A row with this member says that its post has more than a few followers, and stands in for all of them. */
const MANY_FOLLOWERS = 0;

export const postListener: Listener = {
  async 'post.published'(trx, site, posts) {
    const candidates = await candidatesFor(trx, posts);
    for (const { post_id, member_id } of candidates) {
      if (member_id === MANY_FOLLOWERS) await enqueue(trx, 'followers', { postId: post_id, after: 0 });
    }
    await notifyCandidates(trx, site, posts, candidates);
  },
};

type Remaining = Payloads['followers'];

/** One step of the job for a large audience. Returns what is left to do, if anything. */
export async function continueWithFollowers(
  trx: Trx,
  site: Site,
  { postId, after }: Remaining,
): Promise<Remaining | null> {
  const post = await postRow(trx, postId);
  if (!post) return null;
  const { topic } = await loadPost(trx, postId);
  const follows = post.parent_id
    ? trx('topic_follows').where({ topic_id: topic.id })
    : trx('category_follows').where({ category_id: topic.category_id });
  const ids: number[] = await follows
    .where('member_id', '>', after)
    .orderBy('member_id')
    .limit(MEMBERS_PER_STEP)
    .pluck('member_id');
  const followers = `select ? as post_id, id as member_id, 'follow' as reason from members where id in (${idList(ids)})`;
  await notifyCandidates(trx, site, [{ post, topic }], await wantingToHear(trx, [followers], [postId]));
  const last = ids[MEMBERS_PER_STEP - 1];
  return last ? { postId, after: last } : null;
}

async function notifyCandidates(trx: Trx, site: Site, posts: PostInTopic[], candidates: Candidate[]): Promise<void> {
  const members = await reachableMembers(trx, distinct(candidates.map((each) => each.member_id)));
  const farthestFirst = candidates.toSorted((a, b) => REASONS.indexOf(b.reason) - REASONS.indexOf(a.reason));
  const byPost = groupBy(farthestFirst, (each) => each.post_id);
  const deliveries = posts.flatMap(({ post, topic }): Delivery[] => {
    const closest = new Map(byPost.get(post.id)?.map((each) => [each.member_id, each.reason]));
    const readers = members.filter((member) => closest.has(member.id) && seesTopic(actorOf(site, member), topic));
    return REASONS.map((kind) => ({
      members: readers.filter((member) => closest.get(member.id) === kind),
      occasion: { kind, post_id: post.id, action_id: null },
    }));
  });
  await notify(trx, site, deliveries);
}

/** In one query, however many posts there are, since replies wait for it with their topics' rows locked. */
function candidatesFor(trx: Trx, posts: Published[]): Promise<Candidate[]> {
  const join = joinInOrder(trx);
  const ids = posts.map(({ post }) => post.id);
  const among = `p.id in (${placeholdersFor(ids)})`;
  const answered = `select p.id as post_id, up.author_id as member_id, 'reply' as reason
    from posts p ${join} posts up on up.id = p.parent_id where ${among} and up.standing = 'live'`;

  const followersIn = (table: string, column: string, followed: string, which: string): string[] => {
    const posts = `from posts p ${join} topics t on t.id = p.topic_id`;
    const oneTooMany = `(select 1 from ${table} where ${column} = ${followed} limit 1 offset ${FEW})`;
    return [
      `select p.id, f.member_id, 'follow' ${posts} ${join} ${table} f on f.${column} = ${followed}
        where ${among} and ${which} and ${oneTooMany} is null`,
      `select p.id, ${MANY_FOLLOWERS}, 'follow' ${posts} where ${among} and ${which} and ${oneTooMany} is not null`,
    ];
  };
  const sources = [answered];
  if (posts.some(({ post }) => post.parent_id))
    sources.push(...followersIn('topic_follows', 'topic_id', 't.id', 'p.parent_id is not null'));
  if (posts.some(({ post }) => !post.parent_id))
    sources.push(...followersIn('category_follows', 'category_id', 't.category_id', 'p.parent_id is null'));
  const bindings: (number | string)[] = sources.flatMap(() => ids);

  for (const { post, mentions } of posts.filter((each) => each.mentions.length > 0)) {
    sources.push(`select ?, id, 'mention' from members where name_key in (${placeholdersFor(mentions)})`);
    bindings.push(post.id, ...mentions.map(keyOfName));
  }
  return wantingToHear(trx, sources, bindings);
}

/** The rows of `sources`, less the author and whoever ignores them, has muted the topic or has heard already. */
function wantingToHear(trx: Trx, sources: string[], bindings: (number | string)[]): Promise<Candidate[]> {
  return trx.select(
    trx.raw(
      `c.* from (${sources.join(' union all ')}) c ${joinInOrder(trx)} posts p on p.id = c.post_id
       where c.member_id <> p.author_id
       and not exists (select 1 from ignores where member_id = c.member_id and ignored_id = p.author_id)
       and not exists (select 1 from topic_follows where member_id = c.member_id and topic_id = p.topic_id and muted = 1)
       and not exists (select 1 from notifications where member_id = c.member_id and post_id = p.id)`,
      bindings,
    ),
  );
}
