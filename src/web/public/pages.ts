import { readPage } from '../../forum/admin/pages.ts';
import type { Routes } from '../http/context.ts';
import { paramOf } from '../http/context.ts';
import { render } from '../views/render.ts';
export function pages(routes: Routes): void {
  routes.get('/pages/:slug', async (ctx) => {
    await render(ctx, 'forum/page', { page: await readPage(ctx.db, ctx.actor, paramOf(ctx, 'slug')) });
  });
}
