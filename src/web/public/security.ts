import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import { signedIn } from '../../forum/access/actor.ts';
import { forgive } from '../../forum/access/limits.ts';
import { type Confirmed, changePassword, confirmPassword, typed } from '../../forum/accounts/credentials.ts';
import { changeEmail, requestVerification } from '../../forum/accounts/emails.ts';
import { hashChosenPassword, password } from '../../forum/accounts/passwords.ts';
import {
  disableSecondFactor,
  enableSecondFactor,
  enrolmentUri,
  newSecret,
} from '../../forum/accounts/second-factor.ts';
import { listSignIns, revokeSignIn } from '../../forum/accounts/sessions.ts';
import { apiTokenInput, createApiToken, listApiTokens, revokeApiToken } from '../../forum/accounts/tokens.ts';
import { invalid } from '../../forum/refusal.ts';
import { seal, unseal } from '../../forum/site/signatures.ts';
import { email } from '../../forum/store/members.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, clientOf, idOf, paramOf, type Routes } from '../http/context.ts';
import { commit, form, limit, orShow } from '../http/forms.ts';
import { conclude } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { showSecret } from '../views/secret.ts';

const PAGE = '/settings/security';

export function security(routes: Routes): void {
  routes.get(PAGE, showSecurity);

  form(routes, '/settings/password', showChange('password'), async (ctx) => {
    const actor = await confirmed(ctx);
    const hash = await hashChosenPassword(bodyOf(ctx, z.object({ password })).password, actor.member);
    await commit(ctx, async (trx) => {
      await changePassword(trx, actor, hash, ctx.session.externalKey);
      return { to: PAGE, text: msg('password.changed') };
    });
  });

  form(routes, '/settings/email', showChange('email'), async (ctx) => {
    const actor = await confirmed(ctx);
    await limit(ctx, 'reset');
    await commit(ctx, async (trx) => {
      const address = bodyOf(ctx, z.object({ email })).email;
      const waits = await changeEmail(trx, actor, address);
      if (waits) return { to: PAGE, text: msg('email.changeWaits', { address }) };
      return { to: PAGE, text: address === actor.member.email ? msg('email.kept') : msg('email.changed') };
    });
  });

  routes.post('/settings/verification', async (ctx) => {
    await limit(ctx, 'reset');
    await commit(ctx, async (trx) => {
      await requestVerification(trx, ctx.actor);
      return { to: PAGE, text: msg('verify.sent') };
    });
  });

  form(routes, '/settings/two-step', showSecondFactor, async (ctx) => {
    const actor = await confirmed(ctx);
    // The form says which way it goes, so that sending it again changes nothing. Only the one that turns it on has a key.
    if (ctx.input.secret === undefined && ctx.input.code === undefined) {
      await transact(ctx.db, (trx) => disableSecondFactor(trx, actor));
      return conclude(ctx, { to: PAGE, text: msg('twoStep.turnedOff') });
    }
    if (actor.member.totp_secret) return conclude(ctx, { to: PAGE, text: msg('twoStep.onAlready') });
    const secret = unseal(actor.site, `enrol ${actor.member.id}`, ctx.input.secret);
    if (!secret) throw invalid('code', msg('twoStep.staleForm'));
    const about = { heading: msg('twoStep.codes'), explanation: msg('twoStep.codesExplanation'), back: PAGE };
    await showSecret(ctx, about, async (trx) =>
      (await enableSecondFactor(trx, actor, secret, typed.parse(ctx.input.code))).join('\n'),
    );
  });

  routes.post('/settings/sign-ins/:key/revoke', (ctx) =>
    commit(ctx, async (trx) => {
      await revokeSignIn(trx, ctx.actor, paramOf(ctx, 'key'));
      return { to: PAGE, text: msg('signIn.ended') };
    }),
  );

  routes.post(
    '/settings/tokens',
    orShow(showSecurity, async (ctx) => {
      const about = { heading: msg('token.created'), explanation: msg('token.explanation'), back: PAGE };
      await showSecret(ctx, about, (trx) => createApiToken(trx, ctx.actor, bodyOf(ctx, apiTokenInput)));
    }),
  );

  routes.post('/settings/tokens/:id/revoke', (ctx) =>
    commit(ctx, async (trx) => {
      await revokeApiToken(trx, ctx.actor, idOf(ctx));
      return { to: PAGE, text: msg('token.revoked') };
    }),
  );
}

export async function confirmed(ctx: Ctx): Promise<Confirmed> {
  signedIn(ctx.actor);
  await limit(ctx, 'password');
  const actor = await confirmPassword(ctx.actor, ctx.input.currentPassword);
  await forgive(ctx.forum, 'password', clientOf(ctx));
  return actor;
}

async function showSecurity(ctx: Ctx): Promise<void> {
  const member = signedIn(ctx.actor);
  await render(ctx, 'forum/settings/security', {
    email: member.email,
    pendingEmail: member.pending_email,
    unverified: !member.email_verified && ctx.forum.config.smtpUrl !== null,
    twoStep: member.totp_secret !== null,
    signIns: await listSignIns(ctx.db, ctx.actor, ctx.session.externalKey),
    tokens: await listApiTokens(ctx.db, ctx.actor),
  });
}

function showChange(what: 'password' | 'email'): (ctx: Ctx) => Promise<void> {
  return (ctx) => render(ctx, `forum/settings/${what}`, { form: { email: signedIn(ctx.actor).email } });
}

async function showSecondFactor(ctx: Ctx): Promise<void> {
  const [member, { site }] = [signedIn(ctx.actor), ctx.actor];
  ctx.set('Cache-Control', 'no-store');
  if (member.totp_secret) return render(ctx, 'forum/settings/two-step', {});
  // A mistyped code keeps the secret that was already scanned.
  const secret = unseal(site, `enrol ${member.id}`, ctx.input.secret) ?? newSecret();
  const uri = enrolmentUri(site, member, secret);
  const { renderSVG } = await import('uqr');
  await render(ctx, 'forum/settings/two-step', {
    secret,
    uri,
    sealed: seal(site, `enrol ${member.id}`, secret),
    qr: renderSVG(uri, { border: 3 }),
  });
}
