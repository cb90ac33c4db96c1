import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, isApproved, signedIn } from '../access/actor.ts';
import { contributor, isStaff } from '../access/policy.ts';
import { listedTopics } from '../access/visibility.ts';
import { blankable, checkbox, optionalProse } from '../fields.ts';
import { forbidden, missing } from '../refusal.ts';
import { censored, written } from '../site/censor.ts';
import { timeZone } from '../site/settings.ts';
import { touchSite } from '../site/site.ts';
import { type Byline, bylineOf } from '../store/byline.ts';
import { hasProfile, keyOfName, memberWithHandle } from '../store/members.ts';
import { owesConfirmation, refuseWhileHoldingAll } from '../store/newcomers.ts';
import { screenLabel } from '../store/screening.ts';
import { FOREVER } from '../time.ts';
import { type Image, storeUpload } from '../uploads/uploads.ts';
import { postCounts } from './post-counts.ts';

export interface Profile extends Byline {
  bio: string;
  imported: boolean;
  takesMessages: boolean;
  joinedAt: number;
  topicCount: number;
  replyCount: number;
  ignored: boolean;
}

export async function readProfile(db: Db, actor: Actor, handle: string): Promise<Profile> {
  const member = await memberWithHandle(db, handle);
  if (!member || !(hasProfile(member) || member.id === actor.member?.id)) throw missing('member');
  const posts = (await postCounts(db, actor, [member.id])).get(member.id) ?? 0;
  const started: { topics: number; openings: number } = await listedTopics(db, actor)
    .where('t.author_id', member.id)
    .joinRaw("left join posts o on o.id = t.first_post_id and o.standing = 'live'")
    .first(db.raw('count(*) as topics, count(o.id) as openings'));
  return {
    ...bylineOf(actor.site, member),
    bio: member.bio ? censored(actor.site, member.bio) : '',
    imported: member.state === 'imported',
    takesMessages: member.state === 'active' && member.messages_from !== 'nobody',
    joinedAt: member.created_at,
    topicCount: started.topics,
    replyCount: posts - started.openings,
    ignored: await exists(db('ignores').where({ member_id: actor.member?.id ?? 0, ignored_id: member.id })),
  };
}

/** For completing an @mention. */
export async function namesStartingWith(db: Db, actor: Actor, start: string): Promise<string[]> {
  signedIn(actor);
  if (!isApproved(actor)) return [];
  const key = keyOfName(start);
  const names: string[] = await db('members')
    .whereBetween('name_key', [key, `${key}\u{10ffff}`])
    .where({ state: 'active' })
    .whereRaw('coalesce(suspended_until, 0) < ?', [FOREVER])
    .orderBy('name_key')
    .limit(8)
    .pluck('name');
  return names.filter((name) => actor.site.filter.censor(name) === name);
}

export const profileInput = z.object({
  bio: optionalProse(msg('noun.bio'), 500),
  timeZone: blankable(timeZone),
  removeAvatar: checkbox,
});

export async function editProfile(
  trx: Trx,
  actor: Actor,
  input: z.output<typeof profileInput>,
  avatar: Image | null,
): Promise<void> {
  const member = contributor(actor);
  screenLabel(actor.site, 'bio', input.bio);
  if (avatar || (input.bio && written(input.bio) !== member.bio)) {
    await refuseWhileHoldingAll(trx, actor);
    if (await owesConfirmation(trx, actor)) throw forbidden(msg('newcomer.confirmForProfile'));
  }
  const avatar_key = avatar ? await storeUpload(trx, actor, avatar) : input.removeAvatar ? null : member.avatar_key;
  const bio = input.bio ? written(input.bio) : null;
  await trx('members')
    .where({ id: member.id })
    .update({ bio, time_zone: input.timeZone ?? null, avatar_key });
  if (avatar_key !== member.avatar_key) await touchSite(trx);
}

export const mailPreferencesInput = z.object({
  mail_replies: checkbox,
  mail_mentions: checkbox,
  mail_follows: checkbox,
  mail_messages: checkbox,
  mail_moderation: checkbox,
  mail_queue: checkbox,
});

export async function setMailPreferences(
  trx: Trx,
  actor: Actor,
  { mail_queue, ...preferences }: z.output<typeof mailPreferencesInput>,
): Promise<void> {
  await trx('members')
    .where({ id: signedIn(actor).id })
    // Only staff are offered that one.
    .update(isStaff(actor) ? { ...preferences, mail_queue } : preferences);
}
