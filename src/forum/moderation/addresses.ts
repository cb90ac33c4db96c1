// Which accounts were seen at an address. Nobody sees the addresses of those above them.

import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { AddressRange } from '../../text/network.ts';
import { addressText, parseRange } from '../../text/network.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, authorizeOver, isAtLeast } from '../access/policy.ts';
import { isBlocked, keptSince } from '../accounts/addresses.ts';
import { inOrder } from '../paging.ts';
import { findMember } from '../store/members.ts';
import type { RosterEntry } from './roster.ts';
import { rosterOf } from './roster.ts';

const MOST_ADDRESSES = 20;
const MOST_ACCOUNTS = 50;

function kept(db: Db, actor: Actor): Query {
  authorize(actor, 'addresses');
  const above = [...actor.site.rolesByMember.keys()].filter((memberId) => !isAtLeast(actor, memberId));
  return db('addresses').where('seen_at', '>', keptSince(actor.site)).whereNotIn('member_id', above);
}

export interface SeenThere {
  /** The most lately seen of them. */
  accounts: RosterEntry[];
  total: number;
}

export async function accountsWithin(db: Db, actor: Actor, ranges: AddressRange[], exceptId = 0): Promise<SeenThere> {
  if (ranges.length === 0) return { accounts: [], total: 0 };
  const seen = kept(db, actor)
    .whereNot({ member_id: exceptId })
    .where((any) => {
      for (const { first, last } of ranges) any.orWhereBetween('address', [first, last]);
    });
  const total = await count(seen, 'member_id');
  const ids: number[] = await seen
    .groupBy('member_id')
    .orderByRaw('max(seen_at) desc, member_id')
    .limit(MOST_ACCOUNTS)
    .pluck('member_id');
  return { accounts: inOrder(ids, await rosterOf(db, actor, ids)), total };
}

export interface Whereabouts {
  addresses: { address: string; seenAt: number; blocked: boolean }[];
  /** The other accounts at those addresses or, for IPv6, in the same /64. */
  related: SeenThere;
}

export async function whereaboutsOf(db: Db, actor: Actor, memberId: number): Promise<Whereabouts> {
  authorizeOver(actor, 'addresses', memberId);
  await findMember(db, memberId);
  const rows: { address: string; seen_at: number }[] = await kept(db, actor)
    .where({ member_id: memberId })
    .orderBy('seen_at', 'desc')
    .limit(MOST_ADDRESSES);
  const addresses = rows.map((row) => {
    const address = addressText(row.address);
    return { address, seenAt: row.seen_at, blocked: isBlocked(actor.site, address) };
  });
  const ranges = addresses.flatMap(({ address }) => parseRange(address) ?? []);
  return { addresses, related: await accountsWithin(db, actor, ranges, memberId) };
}
