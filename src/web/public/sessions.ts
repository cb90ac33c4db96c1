import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import { digest } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import { signedIn } from '../../forum/access/actor.ts';
import { forgive, spend } from '../../forum/access/limits.ts';
import { authenticate, signInInput, typed } from '../../forum/accounts/credentials.ts';
import { passSecondFactor } from '../../forum/accounts/second-factor.ts';
import { Refusal } from '../../forum/refusal.ts';
import { canSignIn, findMember, keyOfName } from '../../forum/store/members.ts';
import { MINUTE } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import type { Kept } from '../http/context.ts';
import { addressOf, bodyOf, type Ctx, type Routes } from '../http/context.ts';
import { form, limit } from '../http/forms.ts';
import { conclude, localPath, redirect, referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function sessions(routes: Routes): void {
  form(routes, '/login', showLogin, async (ctx) => {
    const credentials = bodyOf(ctx, signInInput);
    const attempt = `${addressOf(ctx)} ${keyOfName(credentials.login)}`;
    await limit(ctx, 'sign-in');
    await spend(ctx.forum, 'password', attempt);
    const kept = keptIn(ctx);
    const next = kept ? '/resume' : destination(ctx.input.next);
    const complete = await signIn(ctx, credentials, next, kept);
    await forgive(ctx.forum, 'password', attempt);
    if (complete) conclude(ctx, { to: next, text: msg('signIn.done') });
  });

  form(routes, '/login/code', askForCode, async (ctx) => {
    const { member, next } = await halfway(ctx);
    await spend(ctx.forum, 'password', `code ${member.id}`);
    await transact(ctx.db, (trx) => passSecondFactor(trx, member, typed.parse(ctx.input.code)));
    await forgive(ctx.forum, 'password', `code ${member.id}`);
    await rotate(ctx, { memberId: member.id, halfway: undefined });
    conclude(ctx, { to: next, text: msg('signIn.done') });
  });

  routes.get('/resume', async (ctx) => {
    signedIn(ctx.actor);
    const { kept } = ctx.session;
    if (!kept) return redirect(ctx, '/');
    await render(ctx, 'forum/problem', {
      heading: msg('resume.title'),
      detail: msg('resume.detail'),
      kept,
      mayResend: true,
    });
  });

  routes.post('/logout', (ctx) => {
    Object.assign(ctx, { session: null });
    conclude(ctx, { to: '/', text: msg('signIn.signedOut') });
  });
}

/** Where to go after signing in: never another site, and never back to one of the pages on the way in. */
export function destination(wanted: unknown): string {
  const path = localPath(wanted);
  return path && !/^\/(login|register|join|forgot|reset|verify|setup)\b/.test(path) ? path : '/';
}

/** Says whether the member is in. If a code is still needed, it has redirected to ask for one. */
export async function signIn(
  ctx: Ctx,
  credentials: z.output<typeof signInInput>,
  next = '/',
  kept?: Kept,
): Promise<boolean> {
  const member = await authenticate(ctx.db, credentials);
  if (!member.totp_secret) {
    await rotate(ctx, { memberId: member.id, halfway: undefined, kept });
    return true;
  }
  await rotate(ctx, {
    memberId: undefined,
    halfway: { memberId: member.id, proof: proofOf(member), until: Date.now() + 10 * MINUTE, next },
    kept,
  });
  redirect(ctx, '/login/code');
  return false;
}

/** Gives the session a new key, so that a key that an attacker planted or saw before the sign-in is useless. */
async function rotate(ctx: Ctx, contents: Partial<Ctx['session']>): Promise<void> {
  Object.assign(ctx.session, contents);
  await ctx.session.regenerate();
}

/** Changes with the password, which thereby ends a sign-in that is half done. */
const proofOf = (member: MemberRow): string => digest(member.password_hash ?? '');

async function halfway(ctx: Ctx): Promise<{ member: MemberRow; next: string }> {
  const { halfway } = ctx.session;
  const member = halfway && halfway.until > Date.now() ? await findMember(ctx.db, halfway.memberId) : undefined;
  if (!member || !canSignIn(member) || halfway?.proof !== proofOf(member))
    throw new Refusal('signed-out', msg('access.signIn'));
  return { member, next: halfway.next };
}

async function askForCode(ctx: Ctx): Promise<void> {
  await halfway(ctx);
  await render(ctx, 'forum/account/code', {});
}

async function showLogin(ctx: Ctx): Promise<void> {
  const next = destination(localPath(ctx.query.next) ?? referrer(ctx));
  if (ctx.actor.member && !ctx.refusal) return redirect(ctx, next);
  await render(ctx, 'forum/account/login', { form: { next }, kept: keptIn(ctx) });
}

const keptForm = z.object({
  path: z.string().refine(localPath),
  fields: z.record(z.string(), z.union([z.string(), z.array(z.string())])),
});

/** The refused form that the sign-in page carries along. */
function keptIn(ctx: Ctx): Kept | undefined {
  try {
    return keptForm.parse(JSON.parse(String(ctx.input.kept)));
  } catch {
    return undefined;
  }
}
