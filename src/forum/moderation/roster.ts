// Members as staff see them.

import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { containing } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow, MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, isSuspended, rolesOf } from '../access/actor.ts';
import { authorize, can, isAtLeast } from '../access/policy.ts';
import { inCategories, listedPosts, readableWithin } from '../access/visibility.ts';
import { postCounts } from '../accounts/post-counts.ts';
import { blankable, id, line, moment, pageNumber } from '../fields.ts';
import { ON_RECORD } from '../journal/in-force.ts';
import { onlyWithin, readsOrOnceRead } from '../journal/oversight.ts';
import { type Order, type Page, paginateIds } from '../paging.ts';
import { original } from '../site/censor.ts';
import { type Byline, type BylineColumns, byline, bylineOf, withByline } from '../store/byline.ts';
import { findMember, keyOfEmail, keyOfName } from '../store/members.ts';
import { periodOf, within } from '../store/selection.ts';
import { direction, ROWS } from './listings.ts';
import { entriesOf, type LogEntry } from './log.ts';

export interface Conduct {
  posts: number;
  removals: number;
  warnings: number;
  suspensions: number;
}

export interface RosterEntry extends Byline, Conduct {
  /** Only admins see addresses. */
  email: string | null;
  state: MemberRow['state'];
  suspendedUntil: number | null;
  roleIds: number[];
  roles: string[];
  joinedAt: number;
}

/** Each member with their record, in a fixed number of queries. */
export async function rosterOf(db: Db, actor: Actor, memberIds: number[]): Promise<RosterEntry[]> {
  const ids = distinct(memberIds);
  const members: MemberRow[] = await db('members').whereIn('id', ids);
  const posts = await postCounts(db, actor, ids);
  const notices: { id: number; kind: string; n: number }[] = await db('notifications as n')
    .join('actions as a', 'a.id', 'n.action_id')
    .whereIn('n.member_id', ids)
    .where('n.kind', 'notice')
    .whereRaw(ON_RECORD)
    .modify((query) => onlyWithin(db, query, actor, (category) => readsOrOnceRead(actor, category)))
    .groupBy('n.member_id', 'a.kind')
    .select('n.member_id as id', 'a.kind')
    .count({ n: '*' });

  return members.map((member) => {
    const times = (...kinds: string[]): number =>
      notices.filter((row) => row.id === member.id && kinds.includes(row.kind)).reduce((sum, row) => sum + row.n, 0);
    const roles = rolesOf(actor.site, member.id);
    return {
      ...bylineOf(actor.site, member),
      ...(member.state !== 'erased' && { name: member.name }),
      email: can(actor, 'administer') ? member.email : null,
      state: member.state,
      suspendedUntil: isSuspended(member) ? member.suspended_until : null,
      roleIds: roles.map((role) => role.id),
      roles: roles.map((role) => role.name),
      joinedAt: member.created_at,
      posts: posts.get(member.id) ?? 0,
      removals: times('topics.delete', 'posts.delete'),
      warnings: times('member.warn'),
      suspensions: times('member.suspend', 'members.spam'),
    };
  });
}

export const memberListing = z.object({
  page: pageNumber,
  text: blankable(line(msg('noun.query'), 200)),
  state: blankable(z.enum(['active', 'pending', 'declined', 'imported', 'suspended', 'staff'])),
  categoryId: blankable(id),
  from: blankable(moment),
  to: blankable(moment),
  sort: z.enum(['joined', 'name']).default('joined'),
  direction,
});

function authorizeRoster(actor: Actor): void {
  if (!can(actor, 'roles') && !can(actor, 'addresses')) authorize(actor, 'members');
}

export function listMembers(db: Db, actor: Actor, filter: z.output<typeof memberListing>): Promise<Page<RosterEntry>> {
  authorizeRoster(actor);
  const { text, state, categoryId } = filter;
  const members = within(db('members as m').whereNot('m.state', 'erased'), 'm.created_at', periodOf(actor, filter));
  if (text) {
    members.where((either: Query) => {
      containing(either, 'm.name_key', keyOfName(text));
      if (can(actor, 'administer')) either.orWhere((address) => containing(address, 'm.email_key', keyOfEmail(text)));
    });
  }
  if (state === 'suspended') members.where('m.suspended_until', '>', Date.now());
  else if (state === 'staff') members.whereIn('m.id', db('memberships').where({ active: 1 }).select('member_id'));
  else if (state) members.where('m.state', state);
  if (categoryId)
    members.whereExists(
      inCategories(listedPosts(db, actor), readableWithin(actor, categoryId)).whereRaw('p.author_id = m.id'),
    );

  const columns = filter.sort === 'name' ? ['m.name_key'] : ['m.created_at', 'm.id'];
  const order: Order = columns.map((column) => [column, filter.direction]);
  return paginateIds(members.select('m.id'), { page: filter.page, order, size: ROWS }, (ids) =>
    rosterOf(db, actor, ids),
  );
}

export interface Dossier extends RosterEntry {
  bio: string;
  mayActOn: boolean;
  hasSecondFactor: boolean;
  invitedBy: Byline | null;
  notes: { author: Byline; body: string; createdAt: number }[];
  history: LogEntry[];
}

export async function dossierOf(db: Db, actor: Actor, memberId: number): Promise<Dossier> {
  authorizeRoster(actor);
  const member = await findMember(db, memberId);
  const [listed] = (await rosterOf(db, actor, [memberId])) as [RosterEntry];
  // Nobody reads the notes about themselves or about those above them.
  const readsNotes = can(actor, 'members') && memberId !== actor.member?.id && isAtLeast(actor, memberId);
  const notes: (BylineColumns & { body: string; created_at: number })[] = await withByline(
    db('notes as n'),
    'n.author_id',
  )
    .where('n.member_id', readsNotes ? memberId : 0)
    .orderBy('n.id', 'desc')
    .limit(100)
    .select('n.body', 'n.created_at');
  const aimedAt = db('actions as a').where((either) =>
    either
      .where('a.member_id', memberId)
      .orWhereIn('a.id', db('notifications').where({ member_id: memberId, kind: 'notice' }).select('action_id')),
  );
  const history: ActionRow[] = await onlyWithin(db, aimedAt, actor, (category) => can(actor, 'moderate', category.id))
    .whereNot('a.kind', 'member.note')
    .orderBy('a.id', 'desc')
    .limit(20);
  const invitation = member.invitation_id && (await db('invitations').where({ id: member.invitation_id }).first());
  return {
    ...listed,
    invitedBy: invitation
      ? bylineOf(actor.site, await db('members').where({ id: invitation.author_id }).first())
      : null,
    bio: member.bio ? original(member.bio) : '',
    mayActOn: isAtLeast(actor, memberId),
    hasSecondFactor: member.totp_secret !== null,
    notes: notes.map((note) => ({ author: byline(actor.site, note), body: note.body, createdAt: note.created_at })),
    history: await entriesOf(db, actor, history),
  };
}
