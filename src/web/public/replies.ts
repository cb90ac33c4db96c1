import { contributor, whyNoReply } from '../../forum/access/policy.ts';
import { quotationOf, viewOf } from '../../forum/reading/posts.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { forbidden } from '../../forum/refusal.ts';
import { findPost } from '../../forum/store/lookup.ts';
import { reply, replyInput, screenReply } from '../../forum/writing/replying.ts';
import { msg } from '../../text/messages/message.ts';
import { wayBack } from '../http/angles.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { render } from '../views/render.ts';
import { afterPosting, composer, previewOf } from './composer.ts';

export function replies(routes: Routes): void {
  composer(routes, '/p/:id/reply', showReply, (ctx) => {
    const text = screenReply(ctx.actor, bodyOf(ctx, replyInput));
    return commit(ctx, async (trx) =>
      afterPosting(ctx, (await reply(trx, ctx.actor, idOf(ctx), text)).post, msg('reply.posted')),
    );
  });

  routes.post('/preview', async (ctx) => {
    ctx.body = { html: await previewOf(ctx) };
  });
}

async function showReply(ctx: Ctx, extra = {}): Promise<void> {
  const { db, actor } = ctx;
  contributor(actor);
  const { post, topic } = await findPost(db, actor, idOf(ctx), { orOpening: true });
  const closed = whyNoReply(actor, topic, post);
  if (closed && !ctx.refusal) throw forbidden(closed);
  const quoted = ctx.query.quote && post.standing === 'live';
  await render(ctx, 'forum/reply', {
    topic: presentTopic(actor.site, topic),
    parent: await viewOf(db, actor, post.id),
    form: { body: quoted ? `${quotationOf(actor.site, post).trimEnd()}\n\n` : '' },
    ...wayBack(ctx, post.id),
    ...extra,
  });
}
