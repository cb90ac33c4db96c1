import {
  forecastPurge,
  KEPT_DAYS,
  listTrash,
  purge,
  purgeInput,
  restore,
  restoreInput,
  subject,
} from '../../forum/moderation/trash.ts';
import { parse } from '../../forum/refusal.ts';
import { bodyOf, type Ctx, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

export function trash(routes: Routes): void {
  form(routes, '/trash', showTrash, (ctx) => {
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
  await show(ctx, 'trash', { of, days: KEPT_DAYS, rows: await listTrash(ctx.db, ctx.actor, of, pageAsked(ctx)) });
}

async function confirmPurge(ctx: Ctx): Promise<void> {
  const { reason, ...input } = queryOf(ctx, purgeInput);
  const carried = { ...input, shownAt: input.shownAt ?? Date.now() };
  await show(ctx, 'confirm-purge', { counts: await forecastPurge(ctx.db, ctx.actor, { ...carried, reason }), carried });
}
