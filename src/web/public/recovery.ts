import { z } from 'zod';
import { requestReset, resetPassword, staleLink } from '../../forum/accounts/credentials.ts';
import { ownerOfVerification, verifyEmail } from '../../forum/accounts/emails.ts';
import { hashChosenPassword, password } from '../../forum/accounts/passwords.ts';
import { ownerOfToken } from '../../forum/accounts/tokens.ts';
import { email } from '../../forum/store/members.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, paramOf, type Routes } from '../http/context.ts';
import { commit, form, limit } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function recovery(routes: Routes): void {
  form(routes, '/forgot', showForgot, async (ctx) => {
    const input = bodyOf(ctx, z.object({ email }));
    await limit(ctx, 'reset');
    await commit(ctx, async (trx) => {
      await requestReset(trx, ctx.actor.site, input.email);
      return { to: '/login', text: msg('forgot.sent') };
    });
  });

  form(routes, '/reset/:token', showReset, async (ctx) => {
    const input = bodyOf(ctx, z.object({ password }));
    await limit(ctx, 'sign-in');
    // A used link is refused below, where a repeated form gets its first answer instead.
    const member = await ownerOfToken(ctx.db, 'reset', paramOf(ctx, 'token'));
    const hash = await hashChosenPassword(input.password, member ?? { name: '', email: null });
    await commit(ctx, async (trx) => {
      await resetPassword(trx, paramOf(ctx, 'token'), hash);
      return { to: '/login', text: msg('reset.done') };
    });
  });

  form(routes, '/verify/:token', showVerification, (ctx) =>
    commit(ctx, async (trx) => {
      await verifyEmail(trx, ctx.actor.site, paramOf(ctx, 'token'));
      return { to: '/', text: msg('verify.done') };
    }),
  );
}

function showForgot(ctx: Ctx): Promise<void> {
  return render(ctx, 'forum/account/forgot', { sendsMail: ctx.forum.config.smtpUrl !== null });
}

// Opening a link only shows a form, so a mail scanner that follows it does not use it up.

async function showReset(ctx: Ctx): Promise<void> {
  const member = await ownerOfToken(ctx.db, 'reset', paramOf(ctx, 'token'));
  if (!member) throw staleLink();
  await render(ctx, 'forum/account/reset', { name: member.name });
}

async function showVerification(ctx: Ctx): Promise<void> {
  const { member } = await ownerOfVerification(ctx.db, paramOf(ctx, 'token'));
  await render(ctx, 'forum/account/verify', { name: member.name });
}
