import type { Db, Query } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { isStaffRole, rolesOf } from '../access/actor.ts';
import type { Site } from '../site/site.ts';

const TONES = 8;

export const FORMER_MEMBER = msg('member.former');

/** All that the public may know of a member at a glance. It never has an email address. */
export interface Byline {
  id: number;
  /** A message for an erased member. */
  name: string | Message;
  url: string | null;
  avatarUrl: string | null;
  initial: string;
  tone: number;
  badge: string | null;
}

/** What a member sees of whoever writes to them for the team. */
export const TEAM: Byline = {
  id: 0,
  name: msg('member.team'),
  url: null,
  avatarUrl: null,
  initial: '★',
  tone: 2,
  badge: null,
};

export interface BylineColumns {
  by_id: number;
  by_name: string;
  by_state: MemberRow['state'];
  by_avatar: string | null;
}

/** Adds the columns that `byline` reads, for the member that `column` names. */
export function withByline(query: Query, column: string): Query {
  return query
    .join('members as by', 'by.id', column)
    .select('by.id as by_id', 'by.name as by_name', 'by.state as by_state', 'by.avatar_key as by_avatar');
}

export function byline(site: Site, { by_id: id, by_name, by_state, by_avatar }: BylineColumns): Byline {
  if (by_state === 'erased')
    return { id, name: FORMER_MEMBER, url: null, avatarUrl: null, initial: '·', tone: 0, badge: null };
  const name = site.filter.censor(by_name);
  return {
    id,
    name,
    // No name can start with a tilde, and a censored one must stay out of its address.
    url: name === by_name ? `/u/${encodeURIComponent(name)}` : `/u/~${id}`,
    avatarUrl: by_avatar && `/uploads/${by_avatar}.webp`,
    initial: String.fromCodePoint(name.codePointAt(0) ?? 0xb7).toUpperCase(),
    tone: id % TONES,
    badge: rolesOf(site, id).find(isStaffRole)?.name ?? null,
  };
}

export function bylineColumnsOf(member: MemberRow): BylineColumns {
  return { by_id: member.id, by_name: member.name, by_state: member.state, by_avatar: member.avatar_key };
}

export function bylineOf(site: Site, member: MemberRow): Byline {
  return byline(site, bylineColumnsOf(member));
}

export async function bylinesOf(db: Db, site: Site, ids: (number | null)[]): Promise<Map<number | null, Byline>> {
  const members: MemberRow[] = await db('members').whereIn('id', distinct(ids.map((id) => id ?? 0)));
  return new Map(members.map((member) => [member.id, bylineOf(site, member)]));
}
