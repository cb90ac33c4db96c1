import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { refreshed } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { blankable, id, reason } from '../fields.ts';
import { logAction, type Phase } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { launch } from '../moderation/progress.ts';
import { findCategory, findDestination } from '../reading/categories.ts';
import { conflict, invalid } from '../refusal.ts';
import type { Category } from '../site/category-tree.ts';
import { childrenOf } from '../store/category-places.ts';

export const removalInput = z.object({ moveTo: blankable(id), reason });

/** Deletes a category, and moves its topics to another or else deletes them with it. */
export async function removeCategory(
  trx: Trx,
  asking: Actor,
  id: number,
  { moveTo, reason }: z.output<typeof removalInput>,
): Promise<ActionRow> {
  authorize(asking, 'categories');
  const actor = await refreshed(trx, asking);
  const { name } = findRemovable(actor, id);
  if (moveTo === id) throw invalid('moveTo', msg('category.moveToItself'));
  const to = moveTo === undefined ? undefined : findDestination(actor, 'moveTo', moveTo).name;

  const action = await logAction(trx, actor, 'category.delete', {
    reason,
    categoryIds: [id, moveTo ?? id],
    details: { name, to },
  });
  await change(trx, action, [{ subject: 'categories', ids: [id], values: { removal_id: action.id } }]);
  // Topics in the trash move too, or purging the category would take them along early.
  const phase: Phase = moveTo
    ? { subject: 'topics', selection: { categoryIds: [id], evenGone: true }, values: { category_id: moveTo } }
    : { subject: 'topics', selection: { categoryIds: [id] }, values: { removal_id: action.id } };
  return launch(trx, actor.site, action, [phase]);
}

/** Its children would lose the rules that they inherit from it, so they must be moved or deleted first. */
export function findRemovable(actor: Actor, id: number): Category {
  const category = findCategory(actor, id);
  if (childrenOf(actor.site.categories, id).length > 0)
    throw conflict(msg('category.hasChildren', { name: category.name }));
  return category;
}
