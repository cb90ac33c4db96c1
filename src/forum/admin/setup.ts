import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { actorOf } from '../access/actor.ts';
import type { PasswordHash } from '../accounts/passwords.ts';
import { accountInput, createFirstAdmin } from '../accounts/registration.ts';
import { checkbox, line } from '../fields.ts';
import { missing } from '../refusal.ts';
import { sameSecret } from '../site/signatures.ts';
import { loadSite, lockSite, type Site, storeSettings } from '../site/site.ts';
import { categoryInput, createCategory } from './categories.ts';
import { addSample } from './sample.ts';

export const setupInput = accountInput.extend({ forumName: line(msg('noun.forumName'), 60), sample: checkbox });

const FIRST_CATEGORY = { name: msg('setup.category'), description: msg('setup.categoryDescription') };

export function checkSetupToken(expected: string | null, given: string): void {
  if (!expected || !sameSecret(given, expected)) throw missing();
}

export async function setUpForum(
  trx: Trx,
  site: Site,
  token: string,
  input: z.output<typeof setupInput>,
  hash: PasswordHash,
): Promise<MemberRow> {
  checkSetupToken((await lockSite(trx)).setup_token, token);
  const admin = await createFirstAdmin(trx, site, { ...input, hash });
  await storeSettings(trx, { name: input.forumName });
  // Each step builds on the one before, so each needs the site as it is within this transaction.
  const asAdmin = async () => actorOf(await loadSite(trx, site, site), admin);
  if (!(await exists(trx('categories')))) {
    await createCategory(trx, await asAdmin(), categoryInput.parse(wordAll(site.language, FIRST_CATEGORY)));
  }
  if (input.sample) await addSample(trx, site.language, asAdmin);
  return admin;
}
