// Who hears of a post when it becomes visible.
import type { Trx } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { inspect } from '../../text/markup/inspect.ts';
import { actorOf } from '../access/actor.ts';
import { seesTopic } from '../access/visibility.ts';
import { canSignIn, keyOfName } from '../accounts/members.ts';
import type { Site } from '../site/site.ts';
import { loadPost, type PostInTopic } from '../topics/lookup.ts';
import { original } from '../words/censor.ts';
import { tell } from './notify.ts';

/** The closest reason first: a member who has several is told once. */
const REASONS = ['reply', 'mention', 'follow'] as const;

export async function announcePost(
  trx: Trx,
  site: Site,
  { post, topic }: PostInTopic,
  mentions: string[],
): Promise<void> {
  const followers = post.parent_id
    ? 'topic_follows where topic_id = :topic'
    : 'category_follows where category_id = :category';
  const mentioned = mentions.length > 0 ? 'union all select id, 1 from members where name_key in (:keys)' : '';
  const candidates: (MemberRow & { reason: number })[] = await trx.select(
    trx.raw(
      `m.*, c.reason from (
         select author_id as id, 0 as reason from posts where id = :parent and standing = 'live'
         ${mentioned} union all select member_id, 2 from ${followers}) c
       join members m on m.id = c.id where m.id <> :author
       and not exists (select 1 from ignores where member_id = m.id and ignored_id = :author)
       and not exists (select 1 from topic_follows where member_id = m.id and topic_id = :topic and muted = 1)
       and not exists (select 1 from notifications where member_id = m.id and post_id = :post)`,
      {
        post: post.id,
        parent: post.parent_id,
        author: post.author_id,
        topic: topic.id,
        category: topic.category_id,
        keys: trx.raw(mentions.map(() => '?').join(), mentions.map(keyOfName)),
      },
    ),
  );

  const readers = candidates.filter((member) => canSignIn(member) && seesTopic(actorOf(site, member), topic));
  const closest = new Map(readers.sort((a, b) => b.reason - a.reason).map((member) => [member.id, member]));
  for (const [reason, kind] of REASONS.entries()) {
    const members = [...closest.values()].filter((member) => member.reason === reason);
    await tell(trx, site, members, { kind, post_id: post.id, action_id: null });
  }
}

/** For a post that was held or scheduled, and may be visible now. */
export async function announceLate(trx: Trx, site: Site, postId: number): Promise<void> {
  const { post, topic } = await loadPost(trx, postId);
  if (post.standing !== 'live' || topic.standing !== 'live') return;
  await announcePost(trx, site, { post, topic }, inspect(original(post.body)).mentions);
}
