import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { isDuplicate } from '../../db/errors.ts';
import { exists, insert, storedKey } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import { msg } from '../../text/messages/message.ts';
import { cleanName, MAX_NAME, nameKey, nameProblem } from '../../text/names.ts';
import { conflict, found, invalid } from '../refusal.ts';
import { asIssue } from '../schema-errors.ts';
import type { Site } from '../site/site.ts';

export const name = z
  .string(asIssue(msg('name.required')))
  .max(300, asIssue(msg('name.tooLong', { most: MAX_NAME })))
  .overwrite((typed) => cleanName(typed.toWellFormed()))
  .superRefine((cleaned, context) => {
    const problem = nameProblem(cleaned);
    if (problem) context.addIssue({ code: 'custom', message: asIssue(problem) });
  });

const EMAIL_RULE = asIssue(msg('email.invalid'));
const ADDRESS = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~.-]+@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)+$/u;

export const email = z
  .string(EMAIL_RULE)
  .trim()
  .max(254, EMAIL_RULE)
  .refine((address) => ADDRESS.test(address), EMAIL_RULE);

export const keyOfName = (typed: string): string => storedKey(nameKey(cleanName(typed.toWellFormed())));
export const keyOfEmail = (address: string): string => storedKey(foldKey(address.toWellFormed()));

export async function findMember(db: Db, id: number): Promise<MemberRow> {
  return found(await db('members').where({ id }).whereNot({ state: 'erased' }).first(), 'member');
}

export async function findMemberForUpdate(trx: Trx, id: number): Promise<MemberRow> {
  return found(await trx('members').where({ id }).whereNot({ state: 'erased' }).forUpdate().first(), 'member');
}

export function memberNamed(db: Db, typed: string): Promise<MemberRow | undefined> {
  return db('members')
    .where({ name_key: keyOfName(typed) })
    .whereNot({ state: 'erased' })
    .first();
}

/** `handle` is a name, or `~` and an id. */
export function memberWithHandle(db: Db, handle: string): Promise<MemberRow | undefined> {
  if (!/^~\d{1,9}$/.test(handle)) return memberNamed(db, handle);
  return db('members')
    .where({ id: Number(handle.slice(1)) })
    .whereNot({ state: 'erased' })
    .first();
}

/** For a filter, where a mistyped name must not pass for a member with nothing to show. */
export async function findNamed(db: Db, field: string, typed: string): Promise<MemberRow> {
  const member = await memberNamed(db, typed);
  if (!member) throw invalid(field, msg('member.unknownName', { name: typed }));
  return member;
}

export function hasProfile(member: MemberRow): boolean {
  return member.state === 'active' || member.state === 'imported';
}

export function canSignIn(member: MemberRow): boolean {
  return member.state === 'active' || member.state === 'pending';
}

export async function nameColumns(
  db: Db,
  site: Site,
  wanted: string,
  ownId = 0,
): Promise<Pick<MemberRow, 'name' | 'name_key'>> {
  if (site.filter.find(wanted).length > 0) throw invalid('name', msg('name.notAllowed'));
  const name_key = keyOfName(wanted);
  if (await exists(db('members').where({ name_key }).whereNot({ id: ownId }))) {
    throw invalid('name', msg('name.taken'));
  }
  return { name: wanted, name_key };
}

export async function emailColumns(
  db: Db,
  address: string,
  ownId = 0,
): Promise<Pick<MemberRow, 'email' | 'email_key'>> {
  const email_key = keyOfEmail(address);
  if (await exists(db('members').where({ email_key }).whereNot({ id: ownId }))) {
    throw invalid('email', msg('email.taken'));
  }
  return { email: address, email_key };
}

/** Two people can pass the checks above at the same moment. The unique key then stops one, who gets this refusal. */
export async function claiming<T>(write: PromiseLike<T>): Promise<T> {
  try {
    return await write;
  } catch (error) {
    throw isDuplicate(error) ? conflict(msg('name.takenJustNow')) : error;
  }
}

export async function storeMember(
  trx: Trx,
  site: Site,
  account: { name: string; email: string },
  fields: Partial<MemberRow>,
): Promise<MemberRow> {
  const row = {
    ...(await nameColumns(trx, site, account.name)),
    ...(await emailColumns(trx, account.email)),
    read_all_at: Date.now(),
    created_at: Date.now(),
    ...fields,
  };
  return findMember(trx, await claiming(insert(trx, 'members', row)));
}
