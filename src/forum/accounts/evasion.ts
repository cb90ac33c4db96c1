// Recognises the mailbox of a suspended member when it registers again, even after that account is erased.
// All that is kept is a keyed hash, and only while the suspension lasts, or while reports on an erased account wait.

import { domainToASCII } from 'node:url';
import { byId } from '../../db/batches.ts';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { transact } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { foldKey } from '../../text/fold.ts';
import { signature } from '../site/signatures.ts';
import type { Site } from '../site/site.ts';

/** Equal for the addresses that reach one mailbox. */
export function mailboxOf(address: string): string {
  const [local = '', host = ''] = foldKey(address).split('@');
  const domain = (domainToASCII(host) || host).replace(/^googlemail\.com$/, 'gmail.com');
  const untagged = local.replace(/(?<=.)\+.*/, '');
  return `${domain === 'gmail.com' ? untagged.replaceAll('.', '') : untagged}@${domain}`;
}

const markOf = (site: Site, address: string): string => signature(site, 'mailbox', mailboxOf(address));

function suspended(db: Db): Query {
  return db('members as m').where('m.suspended_until', '>', Date.now());
}

/** SQL for whether a report on a post or a private message of member `m` waits for staff. */
const REPORTED = `exists (select 1 from reviews q
  left join posts p on p.id = q.post_id left join private_messages pm on pm.id = q.message_id
  where q.settled_by is null and q.kind = 'report' and coalesce(p.author_id, pm.author_id) = m.id)`;

/** Those whose marks count. */
function answerable(db: Db): Query {
  return db('members as m').whereRaw(`(m.suspended_until > ? or (m.state = 'erased' and ${REPORTED}))`, [Date.now()]);
}

/** Erasing an account ahead of the verdict must not escape it. */
export async function markBeforeErasure(trx: Trx, site: Site, memberId: number): Promise<void> {
  await markSuspended(trx, site, [memberId]);
  await mark(trx, site, trx('members as m').where('m.id', memberId).whereRaw(REPORTED));
}

/** Marks the mailboxes of those among the members who are suspended. */
export function markSuspended(trx: Trx, site: Site, memberIds: number[]): Promise<void> {
  return mark(trx, site, suspended(trx).whereIn('m.id', memberIds));
}

async function mark(trx: Trx, site: Site, whom: Query): Promise<void> {
  const members: { id: number; email: string }[] = await whom.whereNotNull('m.email').select('m.id', 'm.email');
  const marks = members.map(({ id, email }) => ({ member_id: id, hash: markOf(site, email) }));
  await insertMissing(trx, 'email_marks', marks);
}

/** The id of another member whose mailbox this address reaches, and who is suspended or may yet be. */
export async function answerableOwnerOf(db: Db, site: Site, address: string, ownId = 0): Promise<number | null> {
  const owner = await answerable(db)
    .whereNot('m.id', ownId)
    .join('email_marks as k', 'k.member_id', 'm.id')
    .where('k.hash', markOf(site, address))
    .first('m.id');
  return owner?.id ?? null;
}

/** Drops the marks of suspensions that have ended, and adds those of suspensions from before there were marks. */
export async function* tendMarks(db: Db, site: Site): AsyncGenerator<void> {
  await transact(db, async (trx) =>
    trx('email_marks').whereNotExists(answerable(trx).whereRaw('m.id = email_marks.member_id')).delete(),
  );
  const unmarked = suspended(db).whereNotExists(db('email_marks').whereRaw('member_id = m.id')).select('id');
  for await (const members of byId(unmarked.whereNotNull('m.email'), 400)) {
    const ids = members.map(({ id }) => id);
    yield await transact(db, (trx) => markSuspended(trx, site, ids));
  }
}
