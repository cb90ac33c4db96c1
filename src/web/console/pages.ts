import type { PageRow } from '../../db/rows.ts';
import { authorize } from '../../forum/access/policy.ts';
import { deletePage, findPage, listPages, pageInput, savePage } from '../../forum/admin/pages.ts';
import { lockSite } from '../../forum/site/site.ts';
import { msg } from '../../text/messages/message.ts';
import { type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

export function pages(routes: Routes): void {
  routes.get('/pages', async (ctx) => show(ctx, 'pages', { pages: await listPages(ctx.db, ctx.actor) }));

  form(routes, '/pages/new', showPage, save);
  form(routes, '/pages/:id', showPage, save);

  form(routes, '/pages/:id/delete', confirmDeletion, (ctx) =>
    commit(ctx, async (trx) => {
      await deletePage(trx, ctx.actor, idOf(ctx));
      return { to: '/mod/pages', text: msg('page.deleted') };
    }),
  );
}

async function showPage(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  const page = ctx.params.id ? await findPage(ctx.db, ctx.actor, idOf(ctx)) : null;
  await show(ctx, 'page', { page, form: page ? withSeen(valuesOf(page)) : { inFooter: true } });
}

function valuesOf({ title, slug, body, in_footer }: PageRow): FormValues {
  return { title, slug, body, inFooter: in_footer === 1 };
}

function save(ctx: Ctx): Promise<void> {
  return commit(ctx, async (trx) => {
    await lockSite(trx);
    const page = ctx.params.id ? await findPage(trx, ctx.actor, idOf(ctx)) : undefined;
    const input = mergedBodyOf(ctx, pageInput, page ? valuesOf(page) : {});
    await savePage(trx, ctx.actor, input, page?.id);
    return { to: `/pages/${input.slug}`, text: msg('page.saved') };
  });
}

async function confirmDeletion(ctx: Ctx): Promise<void> {
  await show(ctx, 'confirm-page', { page: await findPage(ctx.db, ctx.actor, idOf(ctx)) });
}
