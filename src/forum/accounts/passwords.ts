import { hash, verify } from '@node-rs/argon2';
import { z } from 'zod';
import { foldKey } from '../../text/fold.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { invalid } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';

/** Hashing is slow on purpose, so it happens before a transaction opens. Commands take only its result. */
export type PasswordHash = string & { readonly hashed: true };

export const password = z
  .string(asIssue(msg('password.required')))
  .min(8, asIssue(msg('password.tooShort')))
  .max(1024, asIssue(msg('password.tooLong')));

/** Argon2id with 19 MiB and two passes, the library's defaults. */
export async function hashPassword(typed: string): Promise<PasswordHash> {
  return (await hash(typed.normalize('NFKC'))) as PasswordHash;
}

export async function passwordMatches(stored: string | null | undefined, typed: string): Promise<boolean> {
  if (stored) return verify(stored, typed.normalize('NFKC'));
  // Takes as long as a real check, so that timing does not tell which accounts exist.
  await hashPassword(typed);
  return false;
}

/** With digits or signs on its end, one of the commonest few is still among the first guesses. */
const COMMONEST = 200;

interface Owner {
  name: string;
  email: string | null;
}

/** Null unless the password is among the first that anyone would try. */
export async function whyGuessable(typed: string, { name, email }: Owner): Promise<Message | null> {
  const { dictionary } = await import('@zxcvbn-ts/language-common');
  const common = dictionary['passwords-common'];
  const whole = foldKey(typed);
  const stem = whole.replace(/[\d\p{P}\p{S}]{1,6}$/u, '');
  if (common.includes(whole) || common.slice(0, COMMONEST).includes(stem) || /^(.{0,4}?)\1+$/su.test(whole)) {
    return msg('password.common');
  }
  const own = [name, email ?? name, email?.split('@')[0] ?? name].map(foldKey);
  return own.includes(whole) || own.includes(stem) ? msg('password.ownName') : null;
}

/** For a password that was chosen on a page. */
export async function hashChosenPassword(typed: string, owner: Owner): Promise<PasswordHash> {
  const weakness = await whyGuessable(typed, owner);
  if (weakness) throw invalid('password', weakness);
  return hashPassword(typed);
}
