import type { Db, Query } from '../../db/connection.ts';
import type { Actor } from '../access/actor.ts';
import { openMessageReports } from '../access/participation.ts';
import { can, isStaff } from '../access/policy.ts';
import { HOUR } from '../time.ts';
import { openAppeals } from './appeals.ts';
import { openContactMessages } from './contact-messages.ts';
import { openReviews } from './queue.ts';

export interface Backlog {
  count: number;
  since: number | null;
}

export type Backlogs = Record<'posts' | 'privateMessages' | 'messages' | 'registrations' | 'appeals', Backlog>;

/** What waits for this actor, and since when. Staff see the sum on every page, so it takes one query. */
export async function backlogsOf(db: Db, actor: Actor): Promise<Backlogs> {
  const counting = (name: keyof Backlogs, rows: Query | false, as: string, counted = `${as}.id`): Query[] =>
    rows
      ? [rows.select(db.raw(`'${name}' as name, count(distinct ${counted}) as count, min(${as}.created_at) as since`))]
      : [];
  const rows: (Backlog & { name: keyof Backlogs })[] = await db.unionAll([
    ...counting('posts', can(actor, 'moderate') && openReviews(db, actor), 'q', 'q.post_id'),
    ...counting('privateMessages', openMessageReports(db, actor), 'q', 'q.message_id'),
    ...counting('messages', openContactMessages(db, actor), 'q'),
    ...counting('registrations', can(actor, 'members') && db('members as m').where('m.state', 'pending'), 'm'),
    ...counting('appeals', openAppeals(db, actor), 'e'),
  ]);
  const of = (name: keyof Backlogs): Backlog => {
    const { count = 0, since = null } = rows.find((row) => row.name === name) ?? {};
    return { count, since };
  };
  return {
    posts: of('posts'),
    privateMessages: of('privateMessages'),
    messages: of('messages'),
    registrations: of('registrations'),
    appeals: of('appeals'),
  };
}

export function sumOf(backlogs: Backlogs): Backlog {
  const all = Object.values(backlogs);
  const times = all.flatMap(({ since }) => since ?? []);
  return { count: all.reduce((sum, { count }) => sum + count, 0), since: times.length > 0 ? Math.min(...times) : null };
}

/** What waits for the actor, if some of it has waited longer than the forum allows. */
export async function overdueFor(db: Db, actor: Actor): Promise<Backlogs | null> {
  const hours = actor.site.settings.remindAfterHours;
  if (!hours || !isStaff(actor)) return null;
  const backlogs = await backlogsOf(db, actor);
  return (sumOf(backlogs).since ?? Infinity) < Date.now() - hours * HOUR ? backlogs : null;
}
