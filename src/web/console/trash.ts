import {
  forecastPurge,
  KEPT_DAYS,
  listTrash,
  purge,
  purgeInput,
  restore,
  restoreInput,
  subject,
  trashListing,
} from '../../forum/moderation/trash.ts';
import { pageOf } from '../../forum/paging.ts';
import { parse } from '../../forum/refusal.ts';
import { bodyOf, type Ctx, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

export function trash(routes: Routes): void {
  form(routes, '/trash', orShow(showTrash, showTrash), (ctx) => {
    const input = bodyOf(ctx, restoreInput);
    // The listing's one form serves both of its buttons.
    if (ctx.input.verb === 'purge') return confirmPurge(ctx);
    return commit(ctx, async (trx) => outcomeOf(await restore(trx, ctx.actor, input), `/mod/trash?of=${input.of}`));
  });

  form(routes, '/trash/purge', confirmPurge, (ctx) =>
    commit(ctx, async (trx) => outcomeOf(await purge(trx, ctx.actor, bodyOf(ctx, purgeInput)), '/mod/trash')),
  );
}

async function showTrash(ctx: Ctx): Promise<void> {
  const of = parse(subject, ctx.input.of ?? ctx.query.of);
  // A filter that is refused shows its message beside the field, above an empty list.
  const isRefused = ctx.method === 'GET' && ctx.refusal?.kind === 'invalid';
  const rows = isRefused
    ? pageOf([], 1, 0)
    : await listTrash(ctx.db, ctx.actor, parse(trashListing, { ...ctx.query, of }));
  await show(ctx, 'trash', { of, days: KEPT_DAYS, rows });
}

async function confirmPurge(ctx: Ctx): Promise<void> {
  const { reason, ...input } = queryOf(ctx, purgeInput);
  const carried = { ...input, shownAt: input.shownAt ?? Date.now() };
  await show(ctx, 'confirm-purge', { counts: await forecastPurge(ctx.db, ctx.actor, { ...carried, reason }), carried });
}
