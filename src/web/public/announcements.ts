import { withinRange } from '../../forum/paging.ts';
import { announcementArchive } from '../../forum/reading/announcements.ts';
import { dismissAnnouncement } from '../../forum/writing/dismissing.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, switchInput } from '../http/forms.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function announcements(routes: Routes): void {
  routes.get('/announcements', async (ctx) => {
    await render(ctx, 'forum/announcements', {
      archive: withinRange(await announcementArchive(ctx.db, ctx.actor, pageAsked(ctx))),
    });
  });

  routes.post('/announcements/:id/dismissal', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await dismissAnnouncement(trx, ctx.actor, idOf(ctx), on);
      return { to: referrer(ctx) ?? '/', text: on ? msg('announcement.dismissed') : msg('announcement.shownAgain') };
    }),
  );
}
