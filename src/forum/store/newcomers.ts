// Who is a newcomer, and what they may post. A wave of spam comes from accounts that are minutes old.

import type { Db, Trx } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { signedIn, zoneOf } from '../access/actor.ts';
import { tooSoon } from '../access/limits.ts';
import { isStaff } from '../access/policy.ts';
import { forbidden } from '../refusal.ts';
import { cache } from '../site/caches.ts';
import type { Site } from '../site/site.ts';
import { DAY, MINUTE, momentMessage } from '../time.ts';
import { findMemberForUpdate } from './members.ts';
import type { Cause } from './review-notes.ts';

const POSTS_TO_BE_ESTABLISHED = 3;

/** Staff made the account, or three of its published posts have stood for a day. */
export async function isEstablished(db: Db, member: MemberRow): Promise<boolean> {
  if (member.trusted) return true;
  const lasting = postsWithTopics(db)
    .where({ 'p.author_id': member.id, 'p.standing': 'live', 't.standing': 'live' })
    .where('p.created_at', '<', Date.now() - DAY);
  return exists(lasting.offset(POSTS_TO_BE_ESTABLISHED - 1));
}

/** Saves most replies a query. */
const established = cache<true>({ until: 'site', characters: 10_000, sizeOf: () => 1, ttl: 10 * MINUTE });

export async function isNewcomer(db: Db, actor: Actor): Promise<boolean> {
  const member = signedIn(actor);
  if (member.trusted || isStaff(actor) || established.get(actor.site, String(member.id))) return false;
  return !((await isEstablished(db, member)) && established.offer(actor.site, String(member.id), true));
}

export function isHoldingAll({ settings }: Site): boolean {
  return settings.holdAllUntil > Date.now();
}

/** For what cannot wait for approval, such as a profile. */
export async function refuseWhileHoldingAll(db: Db, actor: Actor): Promise<void> {
  if (!isHoldingAll(actor.site) || !(await isNewcomer(db, actor))) return;
  const until = momentMessage(actor.site.settings.holdAllUntil, zoneOf(actor));
  throw forbidden(msg('newcomer.notNow', { until }));
}

function mustConfirm({ settings, config }: Site, member: MemberRow): boolean {
  return settings.confirmFirst && config.smtpUrl !== null && !member.email_verified && !member.trusted;
}

/** They cannot post yet, nor put anything else where others read it. */
export async function owesConfirmation(db: Db, actor: Actor): Promise<boolean> {
  const { site, member } = actor;
  return (
    member !== null &&
    !isStaff(actor) &&
    mustConfirm(site, member) &&
    !(await exists(db('posts').where({ author_id: member.id, standing: 'live' })))
  );
}

interface SoFar {
  topics: number;
  replies: number;
  published: number;
  /** When the first was written, which is when their first day began. */
  first: number | null;
}

/** Refuses a new topic or reply that a newcomer may not post yet. Returns why it must be held, if it must. */
export async function admitNewPost(trx: Trx, actor: Actor, kind: 'topics' | 'replies'): Promise<Cause | null> {
  const [{ site }, member] = [actor, signedIn(actor)];
  const most = site.settings[kind === 'topics' ? 'firstDayTopics' : 'firstDayReplies'];
  if (!(most || mustConfirm(site, member)) || !(await isNewcomer(trx, actor))) return null;
  // Posts that are sent together must count each other.
  await findMemberForUpdate(trx, member.id);
  const written: SoFar = await trx('posts')
    .where({ author_id: member.id })
    .first(
      trx.raw(`count(case depth when 0 then 1 end) as topics, count(nullif(depth, 0)) as replies,
        count(case standing when 'live' then 1 end) as published, min(created_at) as first`),
    );

  const firstDayEnds = (written.first ?? Date.now()) + DAY;
  if (most && written[kind] >= most && firstDayEnds > Date.now()) {
    throw tooSoon(msg('newcomer.firstDay', { kind, most }), firstDayEnds);
  }
  if (!mustConfirm(site, member) || written.published > 0) return null;
  // Mail that is not getting through must not shut every new member out.
  if (await exists(trx('jobs').where({ kind: 'mail', member_id: member.id }).whereNotNull('error')))
    return { why: 'unconfirmed' };
  throw forbidden(msg('newcomer.confirmFirst'));
}
