import type { PostRow } from '../../db/rows.ts';
import { contributor, whyNoReply } from '../../forum/access/policy.ts';
import { openCategories } from '../../forum/categories/directory.ts';
import { quotationOf, viewOf } from '../../forum/posts/display.ts';
import { startTopic, topicInput } from '../../forum/posts/posting.ts';
import { draftReply, reply, replyInput } from '../../forum/posts/replying.ts';
import { forbidden } from '../../forum/refusal.ts';
import { findPost } from '../../forum/topics/lookup.ts';
import { presentTopic } from '../../forum/topics/summaries.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../context.ts';
import { commit } from '../forms.ts';
import type { Outcome } from '../redirects.ts';
import { render } from '../views/render.ts';
import { composer, previewOf } from './composer.ts';

export function posting(routes: Routes): void {
  composer(routes, '/new', showNewTopic, (ctx) => {
    const input = bodyOf(ctx, topicInput);
    return commit(ctx, async (trx) => {
      const { topic, post } = await startTopic(trx, ctx.actor, input);
      const posted = topic.scheduled ? 'Your announcement is scheduled.' : 'Your topic is posted.';
      return { ...afterPosting(post, posted), to: presentTopic(ctx.actor.site, topic).url };
    });
  });

  composer(routes, '/p/:id/reply', showReply, (ctx) => {
    const draft = draftReply(ctx.actor, bodyOf(ctx, replyInput));
    return commit(ctx, async (trx) =>
      afterPosting((await reply(trx, ctx.actor, idOf(ctx), draft)).post, 'Your reply is posted.'),
    );
  });

  routes.post('/preview', (ctx) => {
    ctx.body = { html: previewOf(ctx) };
  });
}

function afterPosting(post: PostRow, posted: string): Outcome {
  return {
    to: `/p/${post.id}`,
    text: post.held
      ? 'Thank you. Some posts, such as a new member’s first links, are checked first. Yours will show once a moderator has approved it.'
      : posted,
  };
}

function showNewTopic(ctx: Ctx, extra = {}): Promise<void> {
  contributor(ctx.actor);
  const categories = openCategories(ctx.actor);
  if (categories.length === 0) throw forbidden('There is no category yet in which you can start a topic.');
  return render(ctx, 'forum/new-topic', { categories, ...extra });
}

async function showReply(ctx: Ctx, extra = {}): Promise<void> {
  const { db, actor } = ctx;
  contributor(actor);
  const { post, topic } = await findPost(db, actor, idOf(ctx), { orOpening: true });
  const closed = whyNoReply(actor, topic);
  if (closed && !ctx.refusal) throw forbidden(closed);
  const quoted = ctx.query.quote && post.standing === 'live';
  await render(ctx, 'forum/reply', {
    topic: presentTopic(actor.site, topic),
    parent: await viewOf(db, actor.site, post.id),
    form: { body: quoted ? `${quotationOf(actor.site, post).trimEnd()}\n\n` : '' },
    ...extra,
  });
}
