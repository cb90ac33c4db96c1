import { canEverywhere } from '../../forum/access/policy.ts';
import { moderatedIds, readableCategories } from '../../forum/access/visibility.ts';
import { savedReasons } from '../../forum/moderation/reasons.ts';
import { type Page, pageOf } from '../../forum/paging.ts';
import { asChoice } from '../../forum/reading/categories.ts';
import { backlogsOf } from '../../forum/review/backlog.ts';
import type { Shown } from '../../forum/site/censor.ts';
import { isHoldingAll } from '../../forum/store/newcomers.ts';
import type { Ctx, Handler } from '../http/context.ts';
import { orShow } from '../http/forms.ts';
import { renderBare } from '../views/render.ts';

/** Shows a console page, with the counts that its menu carries. */
export async function show<T extends object>(ctx: Ctx, template: string, data: T & Shown<T>): Promise<void> {
  const { db, actor } = ctx;
  const readable = readableCategories(actor);
  // A filter for a parent covers the children that the actor moderates.
  const filtering = new Set(moderatedIds(actor).flatMap((id) => actor.site.categories.get(id)?.lineageIds ?? []));
  renderBare<object>(ctx, `console/${template}`, {
    waiting: await backlogsOf(db, actor),
    readable: readable.map(asChoice),
    moderated: readable.filter(({ id }) => filtering.has(id)).map(asChoice),
    moderatesAll: canEverywhere(actor, 'moderate'),
    savedReasons: savedReasons(actor.site),
    holdingAll: isHoldingAll(actor.site),
    ...data,
  });
}

/** A filtered listing. A filter that is refused shows its message beside the field, above an empty list. */
export function listing<T extends object>(
  template: string,
  load: (ctx: Ctx) => Promise<Page<T> & Shown<Page<T>>>,
  extra: object = {},
): Handler {
  const showEmpty = (ctx: Ctx): Promise<void> =>
    ctx.refusal?.kind === 'invalid'
      ? show<object>(ctx, template, { rows: pageOf([], 1, 0), ...extra })
      : Promise.reject(ctx.refusal);
  return orShow(showEmpty, async (ctx) => show<object>(ctx, template, { rows: await load(ctx), ...extra }));
}
