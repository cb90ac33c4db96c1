import type { Trx } from '../../db/connection.ts';
import { containingInAnyCase } from '../../db/dialect.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { isSuspended } from '../access/actor.ts';
import type { Erasure } from './lifecycle.ts';

/** What an erased member's row becomes. */
export function anonymous(member: MemberRow): Partial<MemberRow> {
  // `import_key` stays: it is a one-way hash, and without it a second import would bring the name back.
  return {
    state: 'erased',
    // Never shown: readers get `FORMER_MEMBER` in their own language.
    name: 'Former member',
    name_key: `~${member.id}`,
    email: null,
    email_key: null,
    pending_email: null,
    email_verified: 0,
    password_hash: null,
    totp_secret: null,
    bio: null,
    avatar_key: null,
    time_zone: null,
    suspended_until: isSuspended(member) ? member.suspended_until : null,
    evades: null,
    invitation_id: null,
  };
}

/** Takes the member's names and addresses out of what staff wrote in this column. */
export async function scrub(trx: Trx, { site, references }: Erasure, table: string, column: string): Promise<void> {
  const mask = site.language.word(msg('erasure.mask'));
  for (const { text: wanted, pattern } of references) {
    const mentioning = containingInAnyCase(trx(table), column, wanted);
    const rows: { id: number; text: string }[] = await mentioning.select('id', `${column} as text`);
    for (const { id, text } of rows) {
      const masked = text.replace(pattern, (found, theirs) => (theirs ? mask : found));
      if (masked !== text) await trx(table).where({ id }).update(column, masked);
    }
  }
}
