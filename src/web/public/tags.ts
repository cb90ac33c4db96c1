import { withinRange } from '../../forum/paging.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import { listTags, taggedTopics } from '../../forum/reading/tags.ts';
import type { Routes } from '../http/context.ts';
import { pageAsked, paramOf } from '../http/context.ts';
import { render } from '../views/render.ts';
export function tags(routes: Routes): void {
  routes.get('/tags', async (ctx) => {
    await render(ctx, 'forum/tags', { tags: withinRange(await listTags(ctx.db, ctx.actor, pageAsked(ctx))) });
  });

  routes.get('/tags/:name', async (ctx) => {
    await render(ctx, 'forum/tag', {
      announcements: await currentAnnouncements(ctx.db, ctx.actor),
      topics: withinRange(await taggedTopics(ctx.db, ctx.actor, paramOf(ctx, 'name'), pageAsked(ctx))),
    });
  });
}
