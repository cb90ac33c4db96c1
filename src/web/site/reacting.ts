import { z } from 'zod';
import { contributor } from '../../forum/access/policy.ts';
import { categoryLabel } from '../../forum/categories/directory.ts';
import { checkbox } from '../../forum/fields.ts';
import { viewOf } from '../../forum/posts/display.ts';
import { setLike } from '../../forum/posts/likes.ts';
import { followCategory, followingInput, ignoreMember, setFollowing } from '../../forum/reading/following.ts';
import { markAllRead } from '../../forum/reading/unread.ts';
import { reportInput, reportPost } from '../../forum/review/reports.ts';
import { findPost } from '../../forum/topics/lookup.ts';
import { presentTopic } from '../../forum/topics/summaries.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../context.ts';
import { commit, form, limit } from '../forms.ts';
import { referrer } from '../redirects.ts';
import { render } from '../views/render.ts';

const switched = z.object({ on: checkbox });

const FOLLOWING = {
  following: 'You will hear of every reply in this topic.',
  normal: 'You will hear of replies to you and of mentions.',
  muted: 'This topic is muted: it sends you nothing and stays out of Unread.',
};

export function reacting(routes: Routes): void {
  routes.post('/p/:id/like', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switched);
      await setLike(trx, ctx.actor, idOf(ctx), on);
      return { to: `${referrer(ctx) ?? `/p/${idOf(ctx)}`}#p${idOf(ctx)}`, text: on ? 'Liked.' : 'Like taken back.' };
    }),
  );

  form(routes, '/p/:id/report', showReport, async (ctx) => {
    const input = bodyOf(ctx, reportInput);
    await limit(ctx, 'report');
    await commit(ctx, async (trx) => {
      await reportPost(trx, ctx.actor, idOf(ctx), input);
      return {
        to: `/p/${idOf(ctx)}`,
        text: 'Thank you. The moderators will look at it, and you will hear the outcome.',
      };
    });
  });

  routes.post('/t/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { level } = bodyOf(ctx, followingInput);
      await setFollowing(trx, ctx.actor, idOf(ctx), level);
      return { to: referrer(ctx) ?? `/t/${idOf(ctx)}`, text: FOLLOWING[level] };
    }),
  );

  routes.post('/c/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switched);
      await followCategory(trx, ctx.actor, idOf(ctx), on);
      return {
        to: categoryLabel(ctx.actor.site, idOf(ctx)).url,
        text: on ? 'You will hear of new topics here.' : 'You no longer follow this category.',
      };
    }),
  );

  routes.post('/members/:id/ignoring', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switched);
      await ignoreMember(trx, ctx.actor, idOf(ctx), on);
      const text = on
        ? 'Their posts are now folded away, and send you no notifications.'
        : 'You no longer ignore them.';
      return { to: referrer(ctx) ?? '/settings/notifications', text };
    }),
  );

  routes.post('/unread', (ctx) =>
    commit(ctx, async (trx) => {
      await markAllRead(trx, ctx.actor);
      return { to: '/unread', text: 'Everything is marked as read.' };
    }),
  );
}

async function showReport(ctx: Ctx): Promise<void> {
  contributor(ctx.actor);
  const { post, topic } = await findPost(ctx.db, ctx.actor, idOf(ctx));
  await render(ctx, 'forum/report', {
    topic: presentTopic(ctx.actor.site, topic),
    post: await viewOf(ctx.db, ctx.actor.site, post.id),
  });
}
