import { transact } from '../../db/connection.ts';
import { unlessOutage } from '../../db/errors.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import { firstUnread, MAX_UNREAD, unreadTopics } from '../../forum/reading/catching-up.ts';
import { findTopic } from '../../forum/store/lookup.ts';
import { endVisit, markAllRead } from '../../forum/writing/marking-read.ts';
import { msg } from '../../text/messages/message.ts';
import { threadPath } from '../http/angles.ts';
import type { Routes } from '../http/context.ts';
import { idOf, pageAsked } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { redirect } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function unread(routes: Routes): void {
  routes.get('/unread', async (ctx) => {
    await render(ctx, 'forum/unread', {
      announcements: await currentAnnouncements(ctx.db, ctx.actor),
      topics: await unreadTopics(ctx.db, ctx.actor, pageAsked(ctx)),
      most: MAX_UNREAD,
    });
  });

  routes.post('/unread', (ctx) =>
    commit(ctx, async (trx) => {
      await markAllRead(trx, ctx.actor);
      return { to: '/unread', text: msg('unread.markedRead') };
    }),
  );

  routes.get('/unread/:id', async (ctx) => {
    const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
    const postId = await firstUnread(ctx.db, ctx.actor, topic);
    if (postId) await transact(ctx.db, (trx) => endVisit(trx, ctx.actor, topic)).catch(unlessOutage);
    const toPost = postId && postId !== topic.first_post_id;
    redirect(ctx, toPost ? `/p/${postId}` : threadPath(ctx, topic, { view: 'tree' }), 302);
  });
}
