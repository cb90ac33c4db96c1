// The network addresses from which members register, sign in and write.

import type { Db, Query } from '../../db/connection.ts';
import { transact } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import { addressKey, isWithin } from '../../text/network.ts';
import { cache } from '../site/caches.ts';
import type { Site } from '../site/site.ts';
import { DAY, FOREVER, HOUR } from '../time.ts';

export function isBlocked({ blocks }: Site, address: string): boolean {
  const key = addressKey(address);
  return !!key && blocks.some(({ range, until }) => isWithin(key, range) && until > Date.now());
}

/** Addresses seen before this are no longer kept. With the setting off, that is all of them. */
export function keptSince({ settings }: Site): number {
  return settings.addressDays ? Date.now() - settings.addressDays * DAY : FOREVER;
}

/** Saves most requests a write, at the price of a last sighting that can be an hour out. */
const noted = cache<true>({ until: 'site', characters: 10_000, sizeOf: () => 1, ttl: HOUR });

export async function noteAddress(db: Db, site: Site, memberId: number, address: string): Promise<void> {
  const pair = `${memberId} ${address}`;
  const key = site.settings.addressDays > 0 && !noted.get(site, pair) && addressKey(address);
  if (!key) return;
  await transact(db, async (trx) => {
    // This very request may have erased the account.
    if (!(await exists(trx('members').where({ id: memberId }).whereNot({ state: 'erased' }).forUpdate()))) return;
    await trx('addresses')
      .insert({ member_id: memberId, address: key, seen_at: Date.now() })
      .onConflict(['member_id', 'address'])
      .merge();
  });
  noted.offer(site, pair, true);
}

/** In steps, since turning the setting off drops them all. */
export async function* forgetAddresses(db: Db, site: Site): AsyncGenerator<void> {
  const expired = (within: Db): Query => within('addresses').where('seen_at', '<=', keptSince(site));
  for (;;) {
    const memberIds: number[] = await expired(db).limit(500).pluck('member_id');
    if (memberIds.length === 0) return;
    await transact(db, async (trx) => expired(trx).whereIn('member_id', memberIds).delete());
    yield;
  }
}
