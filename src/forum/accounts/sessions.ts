import type { Db, Trx } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import { digest } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { together } from '../../db/together.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { missing } from '../refusal.ts';
import { SITE_VERSION } from '../site/versions.ts';
import { canSignIn } from '../store/members.ts';
import { DAY } from '../time.ts';

export const SESSION_LIFETIME = 30 * DAY;

interface Found {
  data: string;
  member: MemberRow | null;
  /** False for most requests, which then need not count the inbox. */
  mayHaveUnread: boolean;
  /** The same for conversations. */
  mayHaveMessages: boolean;
  siteVersion: number;
}

type SessionRow = MemberRow & {
  session_id: string;
  messages: number;
  expires_at: number;
  data: string;
  unread: number;
  site_version: number;
};

const sessionRows = together(
  prepared<string[], SessionRow[]>((db, ...ids) =>
    db('sessions as s')
      .leftJoin('members as m', 'm.id', 's.member_id')
      .whereIn('s.id', ids)
      .select('m.*', 's.id as session_id', 's.expires_at', 's.data', db.raw(SITE_VERSION))
      .select(db.raw('exists (select 1 from notifications where member_id = m.id and read_at is null) as unread'))
      .select(db.raw('exists (select 1 from participants where member_id = m.id and unread = 1) as messages')),
  ),
);

/** A session's key is stored as its hash, so a leaked backup signs nobody in. */
export async function readSession(db: Db, key: string): Promise<Found | undefined> {
  const id = digest(key);
  const row = (await sessionRows(db, id)).find((each) => each.session_id === id && each.expires_at > Date.now());
  return (
    row && {
      data: row.data,
      siteVersion: row.site_version,
      mayHaveUnread: row.unread === 1,
      mayHaveMessages: row.messages === 1,
      member: row.id && canSignIn(row) ? row : null,
    }
  );
}

interface Stored {
  memberId: number | null;
  data: string;
  device: string;
}

export async function startSession(trx: Trx, key: string, { memberId, data, device }: Stored): Promise<void> {
  const times = { created_at: Date.now(), expires_at: Date.now() + SESSION_LIFETIME };
  await trx('sessions')
    .insert({ id: digest(key), member_id: memberId, data, device, ...times })
    .onConflict('id')
    .merge();
}

/** Never inserts, so that a request under way cannot bring back a session that was just ended. */
export async function updateSession(trx: Trx, key: string, { data }: Stored): Promise<void> {
  await trx('sessions')
    .where({ id: digest(key) })
    .update({ data, expires_at: Date.now() + SESSION_LIFETIME });
}

export async function endSession(trx: Trx, key: string): Promise<void> {
  await trx('sessions')
    .where({ id: digest(key) })
    .delete();
}

export async function endSessionsOf(trx: Trx, memberId: number, exceptKey = ''): Promise<void> {
  await trx('sessions')
    .where({ member_id: memberId })
    .whereNot({ id: digest(exceptKey) })
    .delete();
}

export interface SignIn {
  id: string;
  device: string;
  createdAt: number;
  current: boolean;
}

export async function listSignIns(db: Db, actor: Actor, currentKey: string): Promise<SignIn[]> {
  const rows: Omit<SignIn, 'current'>[] = await db('sessions')
    .where({ member_id: signedIn(actor).id })
    .where('expires_at', '>', Date.now())
    .orderBy('created_at', 'desc')
    .limit(100)
    .select('id', 'device', 'created_at as createdAt');
  return rows.map((row) => ({ ...row, current: row.id === digest(currentKey) }));
}

export async function revokeSignIn(trx: Trx, actor: Actor, id: string): Promise<void> {
  if (
    !(await trx('sessions')
      .where({ id, member_id: signedIn(actor).id })
      .delete())
  )
    throw missing('signIn');
}
