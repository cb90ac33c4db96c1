import { authorize } from '../../forum/access/policy.ts';
import { deletePage, findPage, listPages, pageInput, savePage } from '../../forum/admin/pages.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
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
  await show(ctx, 'page', { page, form: { ...page, inFooter: page?.in_footer ?? true } });
}

function save(ctx: Ctx): Promise<void> {
  return commit(ctx, async (trx) => {
    const input = bodyOf(ctx, pageInput);
    await savePage(trx, ctx.actor, input, ctx.params.id ? idOf(ctx) : undefined);
    return { to: `/pages/${input.slug}`, text: msg('page.saved') };
  });
}

async function confirmDeletion(ctx: Ctx): Promise<void> {
  await show(ctx, 'confirm-page', { page: await findPage(ctx.db, ctx.actor, idOf(ctx)) });
}
