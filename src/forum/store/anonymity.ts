import type { Trx } from '../../db/connection.ts';
import { containingInAnyCase } from '../../db/dialect.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Erasure } from './lifecycle.ts';

/** What an erased member's row becomes. */
export function anonymous(id: number): Partial<MemberRow> {
  // `import_key` stays: it is a one-way hash, and without it a second import would bring the name back.
  return {
    state: 'erased',
    // Never shown: readers get `FORMER_MEMBER` in their own language.
    name: 'Former member',
    name_key: `~${id}`,
    email: null,
    email_key: null,
    email_verified: 0,
    password_hash: null,
    totp_secret: null,
    bio: null,
    avatar_key: null,
    time_zone: null,
    suspended_until: null,
  };
}

/** Takes the member's names and address out of what staff wrote in this column. */
export async function scrub(trx: Trx, { site, knownAs }: Erasure, table: string, column: string): Promise<void> {
  const mask = site.language.word(msg('erasure.mask'));
  for (const name of knownAs) {
    const mentioning = containingInAnyCase(trx(table), column, name);
    const rows: { id: number; text: string }[] = await mentioning.select('id', `${column} as text`);
    const pattern = asWholeWord(name);
    for (const { id, text } of rows)
      await trx(table)
        .where({ id })
        .update(
          column,
          text.replace(pattern, () => mask),
        );
  }
}

function asWholeWord(word: string): RegExp {
  const literal = word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\p{N}])${literal}(?![\\p{L}\\p{N}])`, 'giu');
}
