import type { Trx } from '../../db/connection.ts';
import { chunks, insertMissing, joinInOrder } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow, MemberRow, NotificationRow } from '../../db/rows.ts';
import { kindOf } from '../journal/kinds.ts';
import { sendMail } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { canSignIn } from '../store/members.ts';

export type News = Pick<NotificationRow, 'kind' | 'post_id' | 'action_id'>;

export type MailPreference = Extract<keyof MemberRow, `mail_${string}`>;

export const PREFERENCE: Record<News['kind'], MailPreference> = {
  reply: 'mail_replies',
  mention: 'mail_mentions',
  follow: 'mail_follows',
  notice: 'mail_moderation',
  bystander: 'mail_moderation',
  appeal: 'mail_moderation',
  report: 'mail_moderation',
  approval: 'mail_moderation',
};

export interface Tidings {
  members: MemberRow[];
  news: News;
}

export async function tell(trx: Trx, site: Site, tidings: Tidings[]): Promise<void> {
  const rows = tidings.flatMap(({ members, news }) =>
    members.map(({ id }) => ({ member_id: id, ...news, created_at: Date.now() })),
  );
  await insertMissing(trx, 'notifications', rows);
  for (const { members, news } of tidings) {
    // A bystander was not the decision's target, and a mistaken bulk deletion should not mail the whole forum.
    if (news.kind === 'bystander') continue;
    const mailed = members.filter((member) => member.email_verified && member[PREFERENCE[news.kind]]);
    await sendMail(
      trx,
      site,
      mailed.map((member) => member.id),
      { about: 'notification', notification: news },
    );
  }
}

/** Those of them who can sign in to read what they are told. */
export async function activeMembers(trx: Trx, ids: number[]): Promise<MemberRow[]> {
  const members: MemberRow[][] = [];
  for (const chunk of chunks(ids, 1000)) members.push(await trx('members').whereIn('id', chunk));
  return members.flat().filter(canSignIn);
}

/** Tells each member once about an action, however often it is called. */
export async function notify(
  trx: Trx,
  site: Site,
  memberIds: number[],
  kind: News['kind'],
  action: ActionRow,
): Promise<void> {
  for (const ids of chunks(distinct(memberIds), 1000)) {
    const told = new Set(
      await trx('notifications').where({ action_id: action.id, kind }).whereIn('member_id', ids).pluck('member_id'),
    );
    const members = await activeMembers(
      trx,
      ids.filter((id) => !told.has(id)),
    );
    await tell(trx, site, [{ members, news: { kind, action_id: action.id, post_id: null } }]);
  }
}

type Narrowing = { subject: 'topics' | 'posts'; ids: number[] } | { kind: 'approval' } | Record<string, never>;

/** Tells those whose rows the action changed: all of them, or the authors of one batch. */
export async function notifyAffected(
  trx: Trx,
  site: Site,
  action: ActionRow,
  narrowing: Narrowing = {},
): Promise<void> {
  const kind = 'kind' in narrowing ? narrowing.kind : 'notice';
  if (kind === 'notice' && !kindOf(action).notice) return;
  const owners: number[] =
    'subject' in narrowing
      ? await trx(narrowing.subject).whereIn('id', narrowing.ids).distinct().pluck('author_id')
      : await trx('changes').where({ action_id: action.id }).whereNotNull('member_id').distinct().pluck('member_id');
  await notify(
    trx,
    site,
    owners.filter((id) => id !== action.actor_id),
    kind,
    action,
  );
}

/** Replies go with their topic, so their authors hear of it too. */
export async function notifyRepliers(trx: Trx, site: Site, action: ActionRow, topicIds: number[]): Promise<void> {
  const authors = trx('posts')
    .whereIn('topic_id', topicIds)
    .whereIn('standing', ['live', 'waiting'])
    .distinct('author_id');
  const untold: MemberRow[] = await trx
    .from(authors.as('p'))
    .leftJoin('notifications as n', (on) => on.on('n.member_id', 'p.author_id').onVal('n.action_id', action.id))
    .whereNull('n.id')
    .whereNot('p.author_id', action.actor_id ?? 0)
    .joinRaw(`${joinInOrder(trx)} members m on m.id = p.author_id`)
    .select('m.*');
  const news: News = { kind: 'bystander', action_id: action.id, post_id: null };
  await tell(trx, site, [{ members: untold.filter(canSignIn), news }]);
}
