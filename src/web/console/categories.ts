import { authorize } from '../../forum/access/policy.ts';
import { readableCategories } from '../../forum/access/visibility.ts';
import {
  categoryInput,
  createCategory,
  editCategory,
  shiftCategory,
  shiftInput,
} from '../../forum/admin/categories.ts';
import { removalInput, removeCategory } from '../../forum/admin/category-removal.ts';
import { removeSample } from '../../forum/admin/sample.ts';
import { categoryDirectory, findCategory, totalsOf } from '../../forum/reading/categories.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const CATEGORIES = '/mod/categories';

export function categories(routes: Routes): void {
  routes.get('/categories', async (ctx) => {
    authorize(ctx.actor, 'categories');
    const directory = await categoryDirectory(ctx.db, ctx.actor);
    await show(ctx, 'categories', { categories: directory.map(({ latest, ...category }) => category) });
  });

  form(routes, '/categories/new', showCategory, (ctx) =>
    commit(ctx, async (trx) => {
      await createCategory(trx, ctx.actor, bodyOf(ctx, categoryInput));
      return { to: CATEGORIES, text: msg('category.created') };
    }),
  );

  form(routes, '/categories/:id', showCategory, (ctx) =>
    commit(ctx, async (trx) => {
      await editCategory(trx, ctx.actor, idOf(ctx), bodyOf(ctx, categoryInput));
      return { to: CATEGORIES, text: msg('category.saved') };
    }),
  );

  routes.post('/categories/:id/shift', (ctx) =>
    commit(ctx, async (trx) => {
      await shiftCategory(trx, ctx.actor, idOf(ctx), bodyOf(ctx, shiftInput));
      return { to: CATEGORIES, text: msg('category.reordered') };
    }),
  );

  form(routes, '/categories/:id/delete', confirmRemoval, (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await removeCategory(trx, ctx.actor, idOf(ctx), bodyOf(ctx, removalInput)), CATEGORIES),
    ),
  );

  routes.post('/sample/remove', (ctx) =>
    commit(ctx, async (trx) => outcomeOf(await removeSample(trx, ctx.actor), '/mod')),
  );
}

function showCategory(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'categories');
  const category = ctx.params.id ? findCategory(ctx.actor, idOf(ctx)) : null;
  const roles = ctx.actor.site.roles.filter((role) => role.builtin !== 'admin').map(({ id, name }) => ({ id, name }));
  const { read, start, reply } = category?.admitted ?? {};
  const access = { readBy: category?.read_by, startBy: category?.start_by, replyBy: category?.reply_by };
  return show(ctx, 'category', {
    category,
    roles,
    form: { ...category, ...access, readRoles: read, startRoles: start, replyRoles: reply },
  });
}

async function confirmRemoval(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'categories');
  const { id, name } = findCategory(ctx.actor, idOf(ctx));
  await show(ctx, 'confirm-category', {
    others: readableCategories(ctx.actor)
      .filter((other) => other.id !== id)
      .map((other) => ({ id: other.id, name: other.name })),
    category: { id, name, ...(await totalsOf(ctx.db, ctx.actor, id)) },
  });
}
