import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import type { ActionRow, ReviewRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, canEverywhere } from '../access/policy.ts';
import { id, many } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { closeReviews } from '../moderation/settling-reviews.ts';
import type { Page } from '../paging.ts';
import { mapPage, paginate } from '../paging.ts';
import { conflict, forbidden } from '../refusal.ts';
import { lockSite } from '../site/site.ts';
import type { Byline } from '../store/byline.ts';
import { bylinesOf } from '../store/byline.ts';

/** A contact message belongs to no category, so it is for those who moderate them all. */
export function openContactMessages(db: Db, actor: Actor): Query | false {
  return canEverywhere(actor, 'moderate') && db('reviews as q').where({ 'q.kind': 'contact', 'q.settled_by': null });
}

export interface ContactMessage {
  id: number;
  body: string;
  contact: string | null;
  sender: Byline | null;
  createdAt: number;
}

/** The oldest few. More come up as these are dealt with. */
export async function readContactMessages(db: Db, actor: Actor): Promise<Page<ContactMessage> | null> {
  const messages = openContactMessages(db, actor);
  if (!messages) return null;
  const rows = await paginate<ReviewRow>(messages, { page: 1, order: [['q.id', 'asc']] });
  const senders = await bylinesOf(
    db,
    actor.site,
    rows.items.map((row) => row.member_id),
  );
  return mapPage(rows, (row) => ({
    id: row.id,
    body: row.note,
    contact: row.contact,
    sender: senders.get(row.member_id) ?? null,
    createdAt: row.created_at,
  }));
}

export const contactMessagesInput = z.object({ ids: many(id) });

export async function closeContactMessages(
  trx: Trx,
  actor: Actor,
  { ids }: z.output<typeof contactMessagesInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  const messages = openContactMessages(trx, actor);
  if (!messages) throw forbidden();
  await lockSite(trx);
  const open: ReviewRow[] = await messages.whereIn('q.id', ids);
  if (open.length === 0) throw conflict(msg('queue.settledAlready'));
  const action = await logAction(trx, actor, 'review.dismiss', { total: open.length });
  await closeReviews(trx, actor.site, action, open);
  return action;
}
