import { contributor } from '../../forum/access/policy.ts';
import { locatePost, whatRemains } from '../../forum/reading/locating.ts';
import { viewOf } from '../../forum/reading/posts.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { findPost } from '../../forum/store/lookup.ts';
import { setAnswer } from '../../forum/writing/answers.ts';
import { setLike } from '../../forum/writing/likes.ts';
import { reportInput, reportPost } from '../../forum/writing/reports.ts';
import { withdrawable, withdrawPost } from '../../forum/writing/withdrawing.ts';
import { msg } from '../../text/messages/message.ts';
import { angleOf, threadPath, wayBack, withAngle } from '../http/angles.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf, idOf } from '../http/context.ts';
import { commit, form, limit, switchInput } from '../http/forms.ts';
import { outcomeOf, redirect } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function posts(routes: Routes): void {
  routes.get('/p/:id', async (ctx) => {
    const { topic, angle, page } = await locatePost(ctx.db, ctx.actor, idOf(ctx), angleOf(ctx));
    redirect(ctx, `${threadPath(ctx, topic, angle, page)}#p${idOf(ctx)}`, 302);
  });

  routes.post('/p/:id/like', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await setLike(trx, ctx.actor, idOf(ctx), on);
      return { to: wayBack(ctx, idOf(ctx)).back, text: on ? msg('like.given') : msg('like.takenBack') };
    }),
  );

  routes.post('/p/:id/answer', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      const action = await setAnswer(trx, ctx.actor, idOf(ctx), on);
      const to = wayBack(ctx, idOf(ctx)).back;
      return action ? outcomeOf(action, to) : { to, text: on ? msg('answer.accepted') : msg('answer.cleared') };
    }),
  );

  form(routes, '/p/:id/report', showReport, async (ctx) => {
    const input = bodyOf(ctx, reportInput);
    await limit(ctx, 'report');
    await commit(ctx, async (trx) => {
      await reportPost(trx, ctx.actor, idOf(ctx), input);
      // This may have been the report that hid it.
      return { to: withAngle(await whatRemains(trx, ctx.actor, idOf(ctx)), angleOf(ctx)), text: msg('report.sent') };
    });
  });

  form(routes, '/p/:id/delete', confirmWithdrawal, async (ctx) => {
    await limit(ctx, 'post');
    await commit(ctx, async (trx) => {
      const { action, post } = await withdrawPost(trx, ctx.actor, idOf(ctx));
      return {
        to: withAngle(await whatRemains(trx, ctx.actor, post.id), angleOf(ctx)),
        text: msg('withdraw.done'),
        undo: action.id,
      };
    });
  });
}

async function showReport(ctx: Ctx): Promise<void> {
  contributor(ctx.actor);
  const { post, topic } = await findPost(ctx.db, ctx.actor, idOf(ctx));
  await render(ctx, 'forum/report', {
    topic: presentTopic(ctx.actor.site, topic),
    post: await viewOf(ctx.db, ctx.actor, post.id),
    ...wayBack(ctx, post.id),
  });
}

async function confirmWithdrawal(ctx: Ctx): Promise<void> {
  contributor(ctx.actor);
  const { post, topic } = withdrawable(ctx.actor, await findPost(ctx.db, ctx.actor, idOf(ctx)));
  await render(ctx, 'forum/withdraw', {
    topic: presentTopic(ctx.actor.site, topic),
    post: await viewOf(ctx.db, ctx.actor, post.id),
    ...wayBack(ctx, post.id),
  });
}
