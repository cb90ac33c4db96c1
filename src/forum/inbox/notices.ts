import type { Db, Query } from '../../db/connection.ts';
import { count, exists } from '../../db/queries.ts';
import type { ActionRow, AppealRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { detailsOf } from '../journal/actions.ts';
import { suspensionLength } from '../journal/facts.ts';
import { noticeOf } from '../journal/kinds.ts';
import { readsOrOnceRead } from '../journal/oversight.ts';
import { stillAffects } from '../journal/reversal.ts';
import { excerptOf, originalExcerpt } from '../reading/posts.ts';
import { found } from '../refusal.ts';
import { censored, original } from '../site/censor.ts';

const LISTED = 10;

export interface Affected {
  actionId: number;
  memberId: number;
  title: string | Message;
  excerpt: string;
}

type Part = Pick<AppealRow, 'action_id' | 'member_id'>;

/** The changes, as `c`, that removed or rewrote the member's topics and posts. */
function content(db: Db, { action_id, member_id }: Part): Query {
  return db('changes as c')
    .where({ 'c.action_id': action_id, 'c.member_id': member_id })
    .whereIn('c.subject', ['topics', 'posts']);
}

/** The first few of each member's topics and posts that each action touched, for themselves or for staff. */
export async function affectedBy(db: Db, actor: Actor, parts: Part[]): Promise<Affected[]> {
  if (parts.length === 0) return [];
  const firsts = parts.map((part) => db.select('*').from(content(db, part).orderBy('c.id').limit(LISTED).as('part')));
  const rows: (Part & PostRow & Pick<TopicRow, 'title' | 'category_id'>)[] = await db
    .from(db.unionAll(firsts).as('c'))
    .joinRaw(
      "join posts p on p.id = case c.subject when 'posts' then c.subject_id else (select first_post_id from topics where id = c.subject_id) end",
    )
    .join('topics as t', 't.id', 'p.topic_id')
    .where('p.purged', 0)
    .select('c.action_id', 'c.member_id', 'p.body', 'p.format', 'p.parent_id', 't.title', 't.category_id');

  const { site } = actor;
  return rows.map((row) => {
    const ids = { actionId: row.action_id, memberId: row.member_id };
    if (can(actor, 'moderate', row.category_id))
      return { ...ids, title: original(row.title), excerpt: originalExcerpt(row) };
    // A reply's topic is someone else's text, which may have been removed or moved out of reach since.
    const titled = row.parent_id === null && readsOrOnceRead(actor, site.categories.get(row.category_id));
    return {
      ...ids,
      title: titled ? censored(site, row.title) : msg('notice.yourPost'),
      excerpt: excerptOf(site, row),
    };
  });
}

export interface Notice {
  actionId: number;
  notificationId: number;
  headline: Message;
  reason: string;
  /** How long a suspension lasts, or the new name. */
  terms: string | Message | null;
  decidedBy: Message;
  createdAt: number;
  affected: Affected[];
  affectedCount: number;
  undone: boolean;
  appealable: boolean;
  appeal: { state: AppealRow['state']; body: string; answer: string | null } | null;
}

/** What was done to the member, why, by what, and what became of their appeal. It names no moderator or reporter. */
export async function readNotice(db: Db, actor: Actor, actionId: number): Promise<Notice> {
  const part = { action_id: actionId, member_id: signedIn(actor).id };
  const { id: notificationId } = found(
    await db('notifications')
      .where({ ...part, kind: 'notice' })
      .first('id'),
    'notice',
  );
  const action: ActionRow = await db('actions').where({ id: actionId }).first();
  const appeal: Notice['appeal'] | undefined = await db('appeals as e')
    .leftJoin('actions as d', 'd.id', 'e.decided_by')
    .where({ 'e.action_id': actionId, 'e.member_id': part.member_id })
    .first('e.state', 'e.body', 'd.reason as answer');
  const caught = db('reviews')
    .whereIn('kind', ['hold', 'flag'])
    .whereIn('post_id', content(db, part).where('c.subject', 'posts').select('c.subject_id'));
  const byRule = action.kind === 'review.dismiss' || (await exists(caught));
  const inEffect = action.state === 'done' || action.state === 'running';
  const affects = await exists(
    db('actions as a').where('a.id', actionId).whereRaw(stillAffects('?'), [part.member_id]),
  );
  return {
    actionId,
    notificationId,
    headline: noticeOf(action),
    reason: action.reason,
    terms: termsOf(action),
    decidedBy: byRule ? msg('notice.decidedAfterRule') : msg('notice.decidedByPerson'),
    createdAt: action.created_at,
    affected: await affectedBy(db, actor, [part]),
    affectedCount: await count(content(db, part)),
    undone: !inEffect || appeal?.state === 'granted',
    appealable: affects && !appeal,
    appeal: appeal ?? null,
  };
}

function termsOf(action: ActionRow): Notice['terms'] {
  if (action.kind === 'member.suspend') return suspensionLength(detailsOf(action));
  return action.kind === 'member.rename' ? (detailsOf(action).to ?? null) : null;
}
