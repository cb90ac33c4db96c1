import { formStamp, refuseBots } from '../../forum/access/bots.ts';
import { hashPassword } from '../../forum/accounts/passwords.ts';
import { accountInput, refuseIfClosed, register } from '../../forum/accounts/registration.ts';
import { checkSetupToken, setUpForum, setupInput } from '../../forum/admin/setup.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, paramOf, type Routes } from '../http/context.ts';
import { commit, form, limit } from '../http/forms.ts';
import { localPath, redirect, referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { destination, signIn } from './sessions.ts';

export function registration(routes: Routes): void {
  form(routes, '/register', showRegistration, async (ctx) => {
    const input = bodyOf(ctx, accountInput);
    await limit(ctx, 'registration');
    refuseBots(ctx.actor.site, ctx.input);
    const hash = await hashPassword(input.password);
    await commit(ctx, async (trx) => {
      await register(trx, ctx.actor, { ...input, hash });
      const { name } = input;
      const text = ctx.forum.config.smtpUrl ? msg('register.doneMailed', { name }) : msg('register.done', { name });
      return { to: destination(ctx.input.next), text };
    });
    await signIn(ctx, { login: input.email, password: input.password });
  });

  form(routes, '/setup/:token', showSetup, async (ctx) => {
    const input = bodyOf(ctx, setupInput);
    await limit(ctx, 'registration');
    const hash = await hashPassword(input.password);
    await commit(ctx, async (trx) => {
      await setUpForum(trx, ctx.actor.site, paramOf(ctx, 'token'), input, hash);
      return { to: '/', text: msg('setup.done', { forum: input.forumName }) };
    });
    await signIn(ctx, { login: input.email, password: input.password });
  });
}

async function showRegistration(ctx: Ctx): Promise<void> {
  if (ctx.actor.member && !ctx.refusal) return redirect(ctx, '/');
  refuseIfClosed(ctx.actor.site);
  const next = destination(localPath(ctx.query.next) ?? referrer(ctx));
  await render(ctx, 'forum/account/register', { stamp: formStamp(ctx.actor.site, ctx.input.stamp), form: { next } });
}

function showSetup(ctx: Ctx): Promise<void> {
  checkSetupToken(ctx.actor.site.setupToken, paramOf(ctx, 'token'));
  return render(ctx, 'forum/account/setup', { form: { sample: true } });
}
