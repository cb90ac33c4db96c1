// Reported private messages. Like contact messages they belong to no category, and are for those who moderate them all.

import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { ActionRow, ConversationRow, PrivateMessageRow, ReviewRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { openMessageReports } from '../access/participation.ts';
import { can, isAtLeast } from '../access/policy.ts';
import { reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { type RosterEntry, rosterOf } from '../moderation/roster.ts';
import { closeReviews } from '../moderation/settling-reviews.ts';
import { type Page, paginateIds } from '../paging.ts';
import { originalHtml } from '../reading/posts.ts';
import { conflict, forbidden } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';

export interface ReportedMessage {
  id: number;
  /** Only of a first message, whose author wrote it. */
  title: string | null;
  html: string;
  author: RosterEntry | undefined;
  maySanction: boolean;
  createdAt: number;
  reasons: { note: string; reporter: Byline | null; createdAt: number }[];
}

/** The oldest report first. */
export async function readMessageReports(db: Db, actor: Actor, page: number): Promise<Page<ReportedMessage>> {
  const open = openMessageReports(db, actor);
  if (!open) throw forbidden();
  const total = await count(open, 'm.id');
  const oldestFirst = open.clone().groupBy('m.id').select('m.id').min({ first: 'q.id' });
  return paginateIds(oldestFirst, { page, total, order: [['first', 'asc']] }, (ids) =>
    reportedAmong(db, actor, open.whereIn('m.id', ids)),
  );
}

async function reportedAmong(db: Db, actor: Actor, open: Query): Promise<ReportedMessage[]> {
  const reports: ReviewRow[] = await open.clone().orderBy('q.id').select('q.*');
  const messages: (PrivateMessageRow & Pick<ConversationRow, 'title'>)[] = await open
    .join('conversations as c', 'c.id', 'm.conversation_id')
    .distinct('m.*', 'c.title');
  const authors = await rosterOf(
    db,
    actor,
    messages.map((message) => message.author_id),
  );
  const reporters = await bylinesOf(
    db,
    actor.site,
    reports.map((report) => report.member_id),
  );
  return messages.map((message) => ({
    id: message.id,
    title: message.number === 1 ? original(message.title) : null,
    html: originalHtml(actor, { ...message, format: 'markdown' }),
    author: authors.find(({ id }) => id === message.author_id),
    maySanction: can(actor, 'members') && isAtLeast(actor, message.author_id),
    createdAt: message.created_at,
    reasons: reports
      .filter((report) => report.message_id === message.id)
      .map((report) => ({
        note: report.note,
        reporter: reporters.get(report.member_id) ?? null,
        createdAt: report.created_at,
      })),
  }));
}

export const messageVerdictInput = z.object({ verdict: z.enum(['delete', 'dismiss']), reason });

export async function settleMessage(
  trx: Trx,
  actor: Actor,
  messageId: number,
  { verdict, reason }: z.output<typeof messageVerdictInput>,
): Promise<ActionRow> {
  const open = openMessageReports(trx, actor);
  if (!open) throw forbidden();
  await lockSite(trx);
  const reports: (ReviewRow & Pick<PrivateMessageRow, 'author_id'>)[] = await open
    .where('m.id', messageId)
    .select('q.*', 'm.author_id');
  const [first] = reports;
  if (!first) throw conflict(msg('queue.settledAlready'));

  const deletes = verdict === 'delete';
  const action = await logAction(trx, actor, deletes ? 'message.delete' : 'review.dismiss', {
    reason,
    memberId: deletes ? first.author_id : undefined,
  });
  await closeReviews(trx, actor.site, action, reports);
  if (!deletes) return action;
  await change(trx, action, [{ subject: 'private_messages', ids: [messageId], values: { removal_id: action.id } }]);
  await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  return action;
}
