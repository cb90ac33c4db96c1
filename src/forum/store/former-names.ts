// Who had a name at an earlier time, worked out from the log's renames.

import type { Db } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { keyOfName } from './members.ts';

/** A member gave up the name with this key. */
interface Parting {
  memberId: number;
  key: string;
  at: number;
}

/** Members' ids by name key, for those of the keys that somebody had at that time. */
export type NameHistory = (keys: string[], at: number) => Promise<Map<string, number>>;

/** It reads the log once, when it is first asked. */
export function nameHistory(db: Db): NameHistory {
  let loaded: Parting[] | undefined;
  return async (keys, at) => {
    loaded ??= await partingsIn(db);
    const since = loaded.filter((parting) => parting.at > at);
    const formerIds = since.filter(({ key }) => keys.includes(key)).map(({ memberId }) => memberId);
    const members: MemberRow[] = await db('members')
      .where((either) => either.whereIn('name_key', keys).orWhereIn('id', formerIds))
      .where('created_at', '<=', at)
      .select('id', 'name_key');
    return new Map(
      members.map(({ id, name_key }) => [since.find(({ memberId }) => memberId === id)?.key ?? name_key, id]),
    );
  };
}

/** In order of time. Undoing a rename parts the member from their new name. */
async function partingsIn(db: Db): Promise<Parting[]> {
  const renames: { member_id: number; details: string; created_at: number; undone_at: number | null }[] = await db(
    'actions as a',
  )
    .leftJoin('actions as undoing', 'undoing.id', 'a.undone_by')
    .where('a.kind', 'member.rename')
    .select('a.member_id', 'a.details', 'a.created_at', 'undoing.created_at as undone_at');
  const partings = renames.flatMap(({ member_id: memberId, details, created_at, undone_at }) => {
    // An erasure empties these.
    const { name, to }: { name?: string; to?: string } = JSON.parse(details);
    return [
      ...(name ? [{ memberId, key: keyOfName(name), at: created_at }] : []),
      ...(to && undone_at ? [{ memberId, key: keyOfName(to), at: undone_at }] : []),
    ];
  });
  return partings.sort((a, b) => a.at - b.at);
}
