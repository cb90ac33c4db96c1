// A block stops registering and posting from an address or a range. It never stops reading, appealing, or staff.

import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { count, exists, insert } from '../../db/queries.ts';
import type { ActionRow, AddressBlockRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { AddressRange } from '../../text/network.ts';
import { addressKey, isLocal, isWithin, parseRange } from '../../text/network.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { blankable, line, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { Page } from '../paging.ts';
import { mapPage, paginate } from '../paging.ts';
import { conflict, found, invalid } from '../refusal.ts';
import { lockSite } from '../site/site.ts';
import type { Byline } from '../store/byline.ts';
import { bylinesOf } from '../store/byline.ts';
import { DAY, FOREVER } from '../time.ts';
import type { SeenThere } from './addresses.ts';
import { accountsWithin } from './addresses.ts';
import { ROWS } from './listings.ts';

const MAX_BLOCKS = 5000;
/** The shortest prefixes. Anything wider is most of a continent, and more likely a slip. */
const WIDEST = { v4: 8, v6: 16 };

export const rangeInput = z.object({
  range: line(msg('noun.address'), 100).meta({ description: 'An address, or a range such as 203.0.113.0/24.' }),
});

export const blockInput = rangeInput.extend({
  days: blankable(whole(1, 3650)).meta({ description: 'Without it, until it is lifted.' }),
  reason,
});

function rangeOf(typed: string): AddressRange {
  const range = parseRange(typed);
  if (!range) throw invalid('range', msg('block.unreadable'));
  const widest = range.cidr.includes(':') ? WIDEST.v6 : WIDEST.v4;
  if (range.prefix < widest) throw invalid('range', msg('block.tooWide', { widest }));
  // As ::/64 does, since IPv4 addresses are kept within IPv6.
  if (isWithin(addressKey('0.0.0.0') ?? '', range) && widest === WIDEST.v6)
    throw invalid('range', msg('block.allOfIpv4'));
  return range;
}

export interface BlockForecast extends SeenThere {
  cidr: string;
  /** It looks like the operator's own network or proxy, where a block could hit every visitor. */
  local: boolean;
}

export async function forecastBlock(db: Db, actor: Actor, input: z.output<typeof rangeInput>): Promise<BlockForecast> {
  authorize(actor, 'addresses');
  const range = rangeOf(input.range);
  return { cidr: range.cidr, local: isLocal(range.first), ...(await accountsWithin(db, actor, [range])) };
}

function inForce(db: Db): Query {
  return db('address_blocks as b').where('b.active', 1).whereRaw('coalesce(b.ends_at, ?) > ?', [FOREVER, Date.now()]);
}

export async function blockRange(trx: Trx, actor: Actor, input: z.output<typeof blockInput>): Promise<ActionRow> {
  authorize(actor, 'addresses');
  const { cidr } = rangeOf(input.range);
  await lockSite(trx);
  if (await exists(inForce(trx).where({ cidr }))) throw conflict(msg('block.exists', { cidr }));
  if ((await count(inForce(trx))) >= MAX_BLOCKS) throw invalid('range', msg('block.tooMany', { most: MAX_BLOCKS }));
  const action = await logAction(trx, actor, 'address.block', { reason: input.reason });
  const ends_at = input.days ? Date.now() + input.days * DAY : null;
  const blockId = await insert(trx, 'address_blocks', { cidr, ends_at, action_id: action.id });
  await change(trx, action, [{ subject: 'address_blocks', ids: [blockId], values: { active: 1 } }]);
  return action;
}

export async function liftBlock(
  trx: Trx,
  actor: Actor,
  blockId: number,
  input: { reason: string },
): Promise<ActionRow> {
  authorize(actor, 'addresses');
  await lockSite(trx);
  found(await inForce(trx).where({ id: blockId }).first(), 'block');
  const action = await logAction(trx, actor, 'address.unblock', input);
  await change(trx, action, [{ subject: 'address_blocks', ids: [blockId], values: { active: 0 } }]);
  return action;
}

export interface Block {
  id: number;
  cidr: string;
  reason: string;
  author: Byline | null;
  createdAt: number;
  endsAt: number | null;
}

export async function listBlocks(db: Db, actor: Actor, page: number): Promise<Page<Block>> {
  authorize(actor, 'addresses');
  const blocks = inForce(db)
    .join('actions as a', 'a.id', 'b.action_id')
    .select('b.*', 'a.reason', 'a.actor_id', 'a.created_at');
  type Row = AddressBlockRow & Pick<ActionRow, 'reason' | 'actor_id' | 'created_at'>;
  const rows = await paginate<Row>(blocks, { page, order: [['b.id', 'desc']], size: ROWS });
  const authors = await bylinesOf(
    db,
    actor.site,
    rows.items.map((row) => row.actor_id),
  );
  return mapPage(rows, (row) => ({
    id: row.id,
    cidr: row.cidr,
    reason: row.reason,
    author: authors.get(row.actor_id) ?? null,
    createdAt: row.created_at,
    endsAt: row.ends_at,
  }));
}
