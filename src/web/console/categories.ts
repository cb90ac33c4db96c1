import { groupBy } from '../../db/queries.ts';
import { refreshed } from '../../forum/access/actor.ts';
import { authorize } from '../../forum/access/policy.ts';
import {
  categoryInput,
  createCategory,
  editCategory,
  newCategoryInput,
  shiftCategory,
  shiftInput,
} from '../../forum/admin/categories.ts';
import { moveCategory, moveInput, possibleParents, previewMove } from '../../forum/admin/category-moves.ts';
import { findRemovable, removalInput, removeCategory } from '../../forum/admin/category-removal.ts';
import { removeSample } from '../../forum/admin/sample.ts';
import { pageOf } from '../../forum/paging.ts';
import { asChoice, findCategory, presentCategory, totalsOf } from '../../forum/reading/categories.ts';
import {
  categoriesMatching,
  categorySearchInput,
  countedCategories,
  EASILY_SCANNED,
} from '../../forum/reading/directory.ts';
import type { Category } from '../../forum/site/category-tree.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf, referrer } from '../http/redirects.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { destinations } from './confirmation.ts';
import { show } from './layout.ts';

const CATEGORIES = '/mod/categories';
const PER_PAGE = 100;

export function categories(routes: Routes): void {
  routes.get('/categories', async (ctx) => {
    authorize(ctx.actor, 'categories');
    const all = await countedCategories(ctx.db, ctx.actor);
    const siblings = groupBy(all, (category) => category.parentId);
    const { q } = queryOf(ctx, categorySearchInput);
    const rows = categoriesMatching(all, q).map((category) => {
      const own = siblings.get(category.parentId) ?? [];
      return { ...category, first: own[0] === category, last: own.at(-1) === category };
    });
    const page = pageAsked(ctx);
    await show(ctx, 'categories', {
      categories: pageOf(rows.slice((page - 1) * PER_PAGE, page * PER_PAGE), page, rows.length, PER_PAGE),
      findable: all.length > EASILY_SCANNED || q !== '',
    });
  });

  form(routes, '/categories/new', showCategory, (ctx) =>
    commit(ctx, async (trx) => {
      await createCategory(trx, ctx.actor, bodyOf(ctx, newCategoryInput));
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
      return { to: `${referrer(ctx) ?? CATEGORIES}#c${idOf(ctx)}`, text: msg('category.reordered') };
    }),
  );

  form(routes, '/categories/:id/move', orShow(showMove, showMove), (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await moveCategory(trx, ctx.actor, idOf(ctx), bodyOf(ctx, moveInput)), CATEGORIES),
    ),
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
  const { site } = ctx.actor;
  return show(ctx, 'category', {
    category: category && presentCategory(site, category),
    closedAbove: category?.above.findLast((outer) => outer.read_by !== 'everyone')?.name,
    parents: possibleParents(ctx.actor).map(asChoice),
    roles,
    form: category ? withSeen(valuesOf(category)) : ctx.query,
  });
}

function valuesOf(category: Category): FormValues {
  return {
    name: category.name,
    description: category.description,
    heading: category.heading === 1,
    defaultView: category.default_view,
    template: category.template,
    takesAnswers: category.takes_answers === 1,
    readBy: category.read_by,
    startBy: category.start_by,
    replyBy: category.reply_by,
    readRoles: category.admitted.read,
    startRoles: category.admitted.start,
    replyRoles: category.admitted.reply,
  };
}

/** Asks where to and, once that is chosen, says what would come of it. */
function showMove(ctx: Ctx): Promise<void> {
  const { actor } = ctx;
  authorize(actor, 'categories');
  const category = findCategory(actor, idOf(ctx));
  const chosen = (ctx.method === 'POST' || 'parentId' in ctx.query) && ctx.refusal?.fields.parentId === undefined;
  const { parentId } = chosen ? queryOf(ctx, moveInput.pick({ parentId: true })) : { parentId: undefined };
  return show(ctx, 'move-category', {
    category: presentCategory(actor.site, category),
    parents: possibleParents(actor, category).map(asChoice),
    parent: parentId ? asChoice(findCategory(actor, parentId)) : null,
    preview: chosen ? previewMove(actor, category.id, parentId) : null,
    form: { parentId: category.parent_id, ...ctx.query },
  });
}

async function confirmRemoval(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'categories');
  const { id, name } = findRemovable(ctx.actor, idOf(ctx));
  await show(ctx, 'confirm-category', {
    others: destinations(ctx.actor, [id]).filter((other) => other.id !== id),
    category: { id, name, ...(await totalsOf(ctx.db, ctx.actor, id)) },
  });
}
