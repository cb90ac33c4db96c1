import { bookmarkedPosts } from '../../forum/reading/post-summaries.ts';
import { setBookmark } from '../../forum/writing/bookmarks.ts';
import { msg } from '../../text/messages/message.ts';
import { wayBack } from '../http/angles.ts';
import { bodyOf, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, switchInput } from '../http/forms.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function bookmarks(routes: Routes): void {
  routes.get('/bookmarks', async (ctx) => {
    await render(ctx, 'forum/bookmarks', { list: await bookmarkedPosts(ctx.db, ctx.actor, pageAsked(ctx)) });
  });

  routes.post('/p/:id/bookmark', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await setBookmark(trx, ctx.actor, idOf(ctx), on);
      const from = referrer(ctx);
      return {
        to: from?.startsWith('/bookmarks') ? from : wayBack(ctx, idOf(ctx)).back,
        text: on ? msg('bookmark.added') : msg('bookmark.removed'),
      };
    }),
  );
}
