// Secrets that are shown once and stored as hashes: API tokens, mailed links and recovery codes.

import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import { count, digest, insert } from '../../db/queries.ts';
import type { MemberRow, TokenRow } from '../../db/rows.ts';
import { together } from '../../db/together.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { line } from '../fields.ts';
import { invalid, missing } from '../refusal.ts';
import { SITE_VERSION } from '../site/versions.ts';
import { canSignIn } from '../store/members.ts';
import { DAY, HOUR } from '../time.ts';

type Purpose = TokenRow['purpose'];

const LIFETIME: Partial<Record<Purpose, number>> = { verify: 7 * DAY, reset: 2 * HOUR };
const MAX_API_TOKENS = 100;

export async function issueToken(
  trx: Trx,
  memberId: number,
  purpose: Purpose,
  { label = '', secret = randomBytes(32).toString('hex') } = {},
): Promise<string> {
  const lifetime = LIFETIME[purpose];
  const expires_at = lifetime ? Date.now() + lifetime : null;
  await insert(trx, 'tokens', {
    member_id: memberId,
    purpose,
    label,
    hash: digest(secret),
    created_at: Date.now(),
    expires_at,
  });
  return secret;
}

type TokenOwner = MemberRow & Pick<TokenRow, 'hash' | 'purpose' | 'label' | 'expires_at'> & { site_version: number };

const tokenOwners = together(
  prepared<string[], TokenOwner[]>((db, ...hashes) =>
    db('tokens as k')
      .join('members as m', 'm.id', 'k.member_id')
      .whereIn('k.hash', hashes)
      .select('m.*', 'k.hash', 'k.purpose', 'k.label', 'k.expires_at', db.raw(SITE_VERSION)),
  ),
);

export async function ownerOfToken(db: Db, purpose: Purpose, secret: string): Promise<TokenOwner | undefined> {
  const hash = digest(secret);
  const owner = (await tokenOwners(db, hash)).find((row) => row.hash === hash && row.purpose === purpose);
  return owner && (owner.expires_at ?? Infinity) >= Date.now() && canSignIn(owner) ? owner : undefined;
}

/** Uses a token up. Of two requests that race, one gets the member. */
export async function redeemToken(trx: Trx, purpose: Purpose, secret: string): Promise<MemberRow | undefined> {
  const member = await ownerOfToken(trx, purpose, secret);
  return member &&
    (await trx('tokens')
      .where({ hash: digest(secret) })
      .delete())
    ? member
    : undefined;
}

export async function revokeTokens(trx: Trx, memberId: number, ...purposes: Purpose[]): Promise<void> {
  await trx('tokens').where({ member_id: memberId }).whereIn('purpose', purposes).delete();
}

export const apiTokenInput = z.object({ label: line(msg('noun.tokenName'), 60) });

export async function createApiToken(
  trx: Trx,
  actor: Actor,
  { label }: z.output<typeof apiTokenInput>,
): Promise<string> {
  if ((await count(ownApiTokens(trx, actor))) >= MAX_API_TOKENS) {
    throw invalid('label', msg('token.tooMany', { most: MAX_API_TOKENS }));
  }
  return issueToken(trx, signedIn(actor).id, 'api', { label });
}

export function listApiTokens(db: Db, actor: Actor): Promise<Pick<TokenRow, 'id' | 'label' | 'created_at'>[]> {
  return ownApiTokens(db, actor).orderBy('id').select('id', 'label', 'created_at');
}

export async function revokeApiToken(trx: Trx, actor: Actor, id: number): Promise<void> {
  if (!(await ownApiTokens(trx, actor).where({ id }).delete())) throw missing('token');
}

function ownApiTokens(db: Db, actor: Actor): Query {
  return db('tokens').where({ member_id: signedIn(actor).id, purpose: 'api' });
}
