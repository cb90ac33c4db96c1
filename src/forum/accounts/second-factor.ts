import { randomBytes } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import type { Trx } from '../../db/connection.ts';
import { digest } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { owesSecondFactor } from '../access/actor.ts';
import { conflict, invalid } from '../refusal.ts';
import type { Site } from '../site/site.ts';
import type { Confirmed } from './credentials.ts';
import { issueToken, revokeTokens } from './tokens.ts';

const RECOVERY_CODES = 10;

export function newSecret(): string {
  return new Secret({ size: 20 }).base32;
}

export function enrolmentUri(site: Site, member: MemberRow, secret: string): string {
  return new TOTP({ issuer: site.settings.name.replaceAll(':', ' '), label: member.name, secret }).toString();
}

/** The 30-second step that the code belongs to, allowing one step of drift. */
function stepOf(secret: string, code: string): number | null {
  const [totp, timestamp] = [new TOTP({ secret }), Date.now()];
  const drift = /^\d{6}$/.test(code) ? totp.validate({ token: code, window: 1, timestamp }) : null;
  return drift === null ? null : totp.counter({ timestamp }) + drift;
}

const compact = (code: string): string => code.replace(/[\s-]/g, '').toLowerCase();
const wrongCode = (): Error => invalid('code', msg('twoStep.wrongCode'));

/** Returns the recovery codes, which are never shown again. */
export async function enableSecondFactor(
  trx: Trx,
  { member }: Confirmed,
  secret: string,
  code: string,
): Promise<string[]> {
  const step = stepOf(secret, compact(code));
  if (step === null) throw wrongCode();
  const stillOff = trx('members').where({ id: member.id, totp_secret: null });
  if (!(await stillOff.update({ totp_secret: secret, totp_step: step }))) throw conflict(msg('twoStep.onAlready'));
  await revokeTokens(trx, member.id, 'recovery');
  const codes = Array.from({ length: RECOVERY_CODES }, () => randomBytes(8).toString('hex'));
  for (const each of codes) await issueToken(trx, member.id, 'recovery', { secret: each });
  return codes.map((each) => each.replace(/.{4}(?!$)/g, '$&-'));
}

export async function disableSecondFactor(trx: Trx, { site, member }: Confirmed): Promise<void> {
  if (owesSecondFactor(site, { ...member, totp_secret: null })) throw conflict(msg('twoStep.required'));
  await trx('members').where({ id: member.id }).update({ totp_secret: null });
  await revokeTokens(trx, member.id, 'recovery');
}

/** Takes a code from the app or a recovery code. Either works once. */
export async function passSecondFactor(trx: Trx, member: MemberRow, typed: string): Promise<void> {
  const code = compact(typed);
  const step = member.totp_secret ? stepOf(member.totp_secret, code) : null;
  const used =
    step === null
      ? await trx('tokens')
          .where({ member_id: member.id, purpose: 'recovery', hash: digest(code) })
          .delete()
      : await trx('members').where({ id: member.id }).where('totp_step', '<', step).update({ totp_step: step });
  if (!used) throw wrongCode();
}
