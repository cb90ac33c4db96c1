// A link that lets people register while registration is closed, and without waiting for approval.

import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { insert } from '../../db/queries.ts';
import type { ActionRow, InvitationRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { actorOf, signedIn } from '../access/actor.ts';
import { authorize, can } from '../access/policy.ts';
import { optionalLine, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { Page } from '../paging.ts';
import { mapPage, paginate } from '../paging.ts';
import { conflict, found, type Refusal } from '../refusal.ts';
import { seal, unseal } from '../site/signatures.ts';
import type { Site } from '../site/site.ts';
import { absoluteUrl, lockSite } from '../site/site.ts';
import type { Byline } from '../store/byline.ts';
import { bylineOf, bylinesOf } from '../store/byline.ts';
import { DAY } from '../time.ts';

export const invitationInput = z.object({
  note: optionalLine(msg('noun.note'), 200).meta({ description: 'Whom it is for. Only staff read it.' }),
  places: whole(1, 1000).default(1),
  days: whole(1, 365).default(7),
});

export interface Invitation {
  id: number;
  note: string;
  author: Byline | null;
  places: number;
  taken: number;
  /** Null once it no longer works. */
  url: string | null;
  createdAt: number;
  expiresAt: number;
}

const isOpen = (row: InvitationRow): boolean =>
  row.active === 1 && row.taken < row.places && row.expires_at > Date.now();

export async function createInvitation(
  trx: Trx,
  actor: Actor,
  { note, places, days }: z.output<typeof invitationInput>,
): Promise<Invitation> {
  authorize(actor, 'members');
  const author = signedIn(actor);
  const action = await logAction(trx, actor, 'invitation.create', { total: places });
  const row = {
    author_id: author.id,
    note,
    places,
    taken: 0,
    created_at: action.created_at,
    expires_at: action.created_at + days * DAY,
  };
  const invitationId = await insert(trx, 'invitations', row);
  await change(trx, action, [{ subject: 'invitations', ids: [invitationId], values: { active: 1 } }]);
  return present(actor.site, { ...row, id: invitationId, active: 1 }, bylineOf(actor.site, author));
}

export async function revokeInvitation(trx: Trx, actor: Actor, invitationId: number): Promise<ActionRow> {
  authorize(actor, 'members');
  await lockSite(trx);
  found(await trx('invitations').where({ id: invitationId, active: 1 }).first(), 'invitation');
  const action = await logAction(trx, actor, 'invitation.revoke');
  await change(trx, action, [{ subject: 'invitations', ids: [invitationId], values: { active: 0 } }]);
  return action;
}

export async function listInvitations(db: Db, actor: Actor, page: number): Promise<Page<Invitation>> {
  authorize(actor, 'members');
  const rows = await paginate<InvitationRow>(db('invitations'), { page, order: [['id', 'desc']] });
  const authors = await bylinesOf(
    db,
    actor.site,
    rows.items.map((row) => row.author_id),
  );
  return mapPage(rows, (row) => present(actor.site, row, authors.get(row.author_id) ?? null));
}

function present(site: Site, row: InvitationRow, author: Byline | null): Invitation {
  const { id, note, places, taken } = row;
  const url = isOpen(row) ? absoluteUrl(site, `/join/${seal(site, 'invitation', id)}`) : null;
  return { id, note, author, places, taken, url, createdAt: row.created_at, expiresAt: row.expires_at };
}

/** An invitation is only as good as whoever made it: it stops working if they lose the permission. */
export async function findInvitation(db: Db, site: Site, token: string): Promise<InvitationRow> {
  const invitationId = Number(unseal(site, 'invitation', token) ?? 0);
  const row: InvitationRow = found(await db('invitations').where({ id: invitationId }).first(), 'invitation');
  const author: MemberRow = await db('members').where({ id: row.author_id }).first();
  if (!isOpen(row) || !can(actorOf(site, author), 'members')) throw spent();
  return row;
}

/** Of two people who race for the last place, one gets it. */
export async function takePlace(trx: Trx, site: Site, token: string): Promise<number> {
  const { id: invitationId } = await findInvitation(trx, site, token);
  if (!(await trx('invitations').where({ id: invitationId }).whereRaw('taken < places').increment('taken')))
    throw spent();
  return invitationId;
}

const spent = (): Refusal => conflict(msg('invitation.spent'));
