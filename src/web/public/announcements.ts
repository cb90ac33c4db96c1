import { withinRange } from '../../forum/paging.ts';
import { announcementArchive } from '../../forum/reading/announcements.ts';
import type { Routes } from '../http/context.ts';
import { pageAsked } from '../http/context.ts';
import { render } from '../views/render.ts';
export function announcements(routes: Routes): void {
  routes.get('/announcements', async (ctx) => {
    await render(ctx, 'forum/announcements', {
      archive: withinRange(await announcementArchive(ctx.db, ctx.actor, pageAsked(ctx))),
    });
  });
}
