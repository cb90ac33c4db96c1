import { formStamp, refuseBots } from '../../forum/access/bots.ts';
import { hashChosenPassword } from '../../forum/accounts/passwords.ts';
import { acceptRules, joiningInput, refuseUnlessJoinable, register } from '../../forum/accounts/registration.ts';
import { readRules } from '../../forum/admin/pages.ts';
import { checkSetupToken, setUpForum, setupInput } from '../../forum/admin/setup.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, paramOf, type Routes } from '../http/context.ts';
import { commit, form, limit } from '../http/forms.ts';
import { localPath, redirect, referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { destination, signIn } from './sessions.ts';

export function registration(routes: Routes): void {
  form(routes, '/register', showRegistration, join);
  form(routes, '/join/:token', showRegistration, join);

  form(routes, '/rules', showRules, (ctx) =>
    commit(ctx, async (trx) => {
      await acceptRules(trx, ctx.actor);
      return { to: destination(ctx.input.next), text: msg('rules.accepted') };
    }),
  );

  form(routes, '/setup/:token', showSetup, async (ctx) => {
    const input = bodyOf(ctx, setupInput);
    await limit(ctx, 'registration');
    const hash = await hashChosenPassword(input.password, input);
    await commit(ctx, async (trx) => {
      await setUpForum(trx, ctx.actor.site, paramOf(ctx, 'token'), input, hash);
      return { to: '/', text: msg('setup.done', { forum: input.forumName }) };
    });
    await signIn(ctx, { login: input.email, password: input.password });
  });
}

async function join(ctx: Ctx): Promise<void> {
  const input = bodyOf(ctx, joiningInput);
  await limit(ctx, 'registration');
  refuseBots(ctx.actor.site, ctx.input);
  const hash = await hashChosenPassword(input.password, input);
  await commit(ctx, async (trx) => {
    const { name } = await register(trx, ctx.actor, { ...input, hash }, ctx.params.token);
    const text = ctx.forum.config.smtpUrl ? msg('register.doneMailed', { name }) : msg('register.done', { name });
    return { to: destination(ctx.input.next), text };
  });
  await signIn(ctx, { login: input.email, password: input.password });
}

async function showRules(ctx: Ctx): Promise<void> {
  const next = referrer(ctx)?.replace(/^\/rules\b.*/, '') || '/';
  await render(ctx, 'forum/page', { page: await readRules(ctx.db, ctx.actor), accepting: true, form: { next } });
}

async function showRegistration(ctx: Ctx): Promise<void> {
  if (ctx.actor.member && !ctx.refusal) return redirect(ctx, '/');
  await refuseUnlessJoinable(ctx.db, ctx.actor, ctx.params.token);
  const next = destination(localPath(ctx.query.next) ?? referrer(ctx));
  await render(ctx, 'forum/account/register', {
    stamp: formStamp(ctx.actor.site, ctx.input.stamp),
    invited: Boolean(ctx.params.token),
    form: { next },
  });
}

function showSetup(ctx: Ctx): Promise<void> {
  checkSetupToken(ctx.actor.site.setupToken, paramOf(ctx, 'token'));
  return render(ctx, 'forum/account/setup', { form: { sample: true } });
}
