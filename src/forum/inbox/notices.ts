import type { Db } from '../../db/connection.ts';
import { count, exists } from '../../db/queries.ts';
import type { ActionRow, AppealRow, NotificationRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { detailsOf } from '../journal/actions.ts';
import { suspensionLength } from '../journal/facts.ts';
import { stillAffects, stillDisplaces } from '../journal/in-force.ts';
import { noticeOf } from '../journal/kinds.ts';
import { found } from '../refusal.ts';
import { hoursMessage } from '../time.ts';
import type { Affected, Concern } from './affected.ts';
import { affectedBy, concerned } from './affected.ts';

export interface Notice {
  actionId: number;
  notificationId: number;
  /** They only replied in a topic that was removed. */
  bystander: boolean;
  headline: Message;
  reason: string;
  /** How long a suspension or a lock lasts, or the new name. */
  terms: string | Message | null;
  decidedBy: Message;
  createdAt: number;
  affected: Affected[];
  affectedCount: number;
  postUrl: string | null;
  undone: boolean;
  appealable: boolean;
  appeal: { state: AppealRow['state']; body: string; answer: string | null } | null;
}

/** What was done to the member, why, by what, and what became of their appeal. It names no moderator or reporter. */
export async function readNotice(db: Db, actor: Actor, actionId: number): Promise<Notice> {
  const addressed = { action_id: actionId, member_id: signedIn(actor).id };
  // Whoever both started a removed topic and replied in another has one of each. The notice comes first.
  const told = db('notifications').where(addressed).whereIn('kind', ['notice', 'bystander']).orderBy('kind', 'desc');
  const notification: NotificationRow = found(await told.first(), 'notice');
  const bystander = notification.kind === 'bystander';
  const concern: Concern = { ...addressed, bystander: bystander ? 1 : 0 };
  const action: ActionRow = await db('actions').where({ id: actionId }).first();
  const appeal: Notice['appeal'] | undefined = await db('appeals as e')
    .leftJoin('actions as d', 'd.id', 'e.decided_by')
    .where({ 'e.action_id': actionId, 'e.member_id': concern.member_id })
    .first('e.state', 'e.body', 'd.reason as answer');
  const holding = (bystander ? stillDisplaces : stillAffects)(String(concern.member_id));
  const affects = await exists(db('actions as a').where('a.id', actionId).whereRaw(holding));
  const inEffect = action.state === 'done' || action.state === 'running';
  const affected = await affectedBy(db, actor, [concern]);
  return {
    actionId,
    notificationId: notification.id,
    bystander,
    headline: bystander ? msg('inbox.bystander') : noticeOf(action),
    reason: action.reason,
    terms: bystander ? null : termsOf(action),
    decidedBy: await deciderOf(db, action, concern),
    createdAt: action.created_at,
    affected,
    affectedCount: await count(db.from(concerned(db, concern).as('part'))),
    postUrl: action.kind === 'post.hide' ? `/p/${action.post_id}` : null,
    undone: !inEffect || appeal?.state === 'granted' || notification.outcome === 'undone',
    appealable: affects && !appeal,
    appeal: appeal ?? null,
  };
}

async function deciderOf(db: Db, action: ActionRow, concern: Concern): Promise<Message> {
  if (concern.bystander) return msg('notice.decidedAboutTopic');
  if (action.kind === 'post.hide') return msg('notice.decidedByReports');
  if (action.kind === 'review.dismiss') return msg('notice.decidedAfterRule');
  const posts = db.from(concerned(db, concern).as('part')).select('post_id');
  const caught = db('reviews').whereIn('kind', ['hold', 'flag']).whereIn('post_id', posts);
  const byRule =
    ['topics.delete', 'posts.delete', 'post.edit', 'members.spam'].includes(action.kind) && (await exists(caught));
  return byRule ? msg('notice.decidedAfterRule') : msg('notice.decidedByPerson');
}

function termsOf(action: ActionRow): Notice['terms'] {
  const details = detailsOf(action);
  if (action.kind === 'member.suspend') return suspensionLength(details);
  if (details.hours) return msg('notice.forLength', { length: hoursMessage(details.hours) });
  return action.kind === 'member.rename' ? (details.to ?? null) : null;
}
