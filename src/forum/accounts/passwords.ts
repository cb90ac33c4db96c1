import { hash, verify } from '@node-rs/argon2';
import { z } from 'zod';
import { msg } from '../../text/messages/message.ts';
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
