import { refreshed } from '../../forum/access/actor.ts';
import { authorize } from '../../forum/access/policy.ts';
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
import type { Category } from '../../forum/site/site.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { destinations } from './confirmation.ts';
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
      authorize(ctx.actor, 'categories');
      const actor = await refreshed(trx, ctx.actor);
      await editCategory(
        trx,
        actor,
        idOf(ctx),
        mergedBodyOf(ctx, categoryInput, valuesOf(findCategory(actor, idOf(ctx)))),
      );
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
  return show(ctx, 'category', { category, roles, form: category ? withSeen(valuesOf(category)) : {} });
}

function valuesOf({ name, description, read_by, start_by, reply_by, admitted }: Category): FormValues {
  const access = { readBy: read_by, startBy: start_by, replyBy: reply_by };
  return {
    name,
    description,
    ...access,
    readRoles: admitted.read,
    startRoles: admitted.start,
    replyRoles: admitted.reply,
  };
}

async function confirmRemoval(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'categories');
  const { id, name } = findCategory(ctx.actor, idOf(ctx));
  await show(ctx, 'confirm-category', {
    others: destinations(ctx.actor, [id]).filter((other) => other.id !== id),
    category: { id, name, ...(await totalsOf(ctx.db, ctx.actor, id)) },
  });
}
