import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { exists, insert } from '../../db/queries.ts';
import type { CategoryRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { refreshed } from '../access/actor.ts';
import { openedBy } from '../access/audience.ts';
import { authorize } from '../access/policy.ts';
import { readableCategories } from '../access/visibility.ts';
import { blankable, checkbox, id, line, many, optionalLine, optionalProse } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { findCategory } from '../reading/categories.ts';
import { invalid } from '../refusal.ts';
import { treeWith } from '../site/category-tree.ts';
import { RIGHTS } from '../site/permissions.ts';
import { touchSite } from '../site/site.ts';
import { namesake, nextPosition, whyNotWithin } from '../store/category-places.ts';

const COLOURS = 8;
const MAX_CATEGORIES = 1000;
const MAX_TEMPLATE = 5000;

const writers = z.enum(['members', 'roles']).default('members');

export const categoryInput = z.object({
  name: line(msg('noun.name'), 60),
  description: optionalLine(msg('noun.description'), 300),
  heading: checkbox.meta({ description: 'It only groups other categories, and takes no topics.' }),
  defaultView: z.enum(['tree', 'oldest']).default('tree'),
  template: optionalProse(msg('noun.template'), MAX_TEMPLATE),
  takesAnswers: checkbox.meta({ description: 'The asker or a moderator can accept a reply as the answer.' }),
  private: checkbox.meta({ description: 'Short for readBy: roles. Staff only, until roles are let in.' }),
  readBy: z.enum(['everyone', 'members', 'roles']).default('everyone'),
  startBy: writers,
  replyBy: writers,
  readRoles: many(id),
  startRoles: many(id),
  replyRoles: many(id),
});

export type CategoryInput = z.output<typeof categoryInput>;

/** Only a new category names its parent. Later it is moved, which is previewed and can be undone. */
export const newCategoryInput = categoryInput.extend({ parentId: blankable(id) });

export async function createCategory(
  trx: Trx,
  asking: Actor,
  input: CategoryInput & { parentId?: number },
): Promise<number> {
  authorize(asking, 'categories');
  const actor = await refreshed(trx, asking);
  const tree = actor.site.categories;
  const parent = input.parentId ? findCategory(actor, input.parentId) : null;
  const misplaced = whyNotWithin(tree, parent);
  if (misplaced) throw invalid('parentId', misplaced);
  if (namesake(tree, parent?.id ?? null, input.name)) throw invalid('name', msg('category.nameTaken'));
  if (tree.size >= MAX_CATEGORIES) throw invalid('name', msg('category.tooMany', { most: MAX_CATEGORIES }));

  const position = nextPosition(tree);
  // One colour for a family, so that a topic's label shows at a glance where it belongs.
  const colour = parent && !parent.heading ? parent.colour : (position - 1) % COLOURS;
  const id = await insert(trx, 'categories', { ...columns(input), parent_id: parent?.id ?? null, position, colour });
  await admitRoles(trx, actor, id, input);
  await logAction(trx, actor, 'category.create', { categoryIds: [id], details: { name: input.name } });
  return id;
}

/** For an actor who is `refreshed`. */
export async function editCategory(trx: Trx, actor: Actor, id: number, input: CategoryInput): Promise<void> {
  authorize(actor, 'categories');
  const { site } = actor;
  const before = findCategory(actor, id);
  if (namesake(site.categories, before.parent_id, input.name, id)) throw invalid('name', msg('category.nameTaken'));
  if (input.heading && !before.heading && (await holdsTopics(trx, id))) {
    throw invalid('heading', msg('category.headingHasTopics'));
  }
  await trx('categories').where({ id }).update(columns(input));
  await admitRoles(trx, actor, id, input);
  const admitted = { ...before.admitted, read: input.readRoles };
  const opened = openedBy(site, before, treeWith(site.categories, id, { ...columns(input), admitted }));
  await logAction(trx, actor, 'category.edit', { categoryIds: [id, ...opened], details: { name: input.name, opened } });
}

function holdsTopics(trx: Trx, id: number): Promise<boolean> {
  return exists(trx('topics').where({ category_id: id }).whereIn('standing', ['live', 'waiting', 'scheduled']));
}

export const shiftInput = z.object({ direction: z.enum(['up', 'down']) });

/** Swaps it with the next of its siblings that the actor sees. */
export async function shiftCategory(
  trx: Trx,
  asking: Actor,
  id: number,
  { direction }: z.output<typeof shiftInput>,
): Promise<void> {
  authorize(asking, 'categories');
  const actor = await refreshed(trx, asking);
  const category = findCategory(actor, id);
  const siblings = readableCategories(actor).filter((other) => other.parent_id === category.parent_id);
  const neighbour = siblings[siblings.indexOf(category) + (direction === 'up' ? -1 : 1)];
  if (!neighbour) return;
  await trx('categories').where({ id }).update({ position: neighbour.position });
  await trx('categories').where({ id: neighbour.id }).update({ position: category.position });
  await touchSite(trx);
  await logAction(trx, actor, 'category.order', { categoryIds: [id], details: { name: category.name } });
}

function columns(input: CategoryInput): Partial<CategoryRow> {
  return {
    name: input.name,
    description: input.description,
    heading: input.heading ? 1 : 0,
    default_view: input.defaultView,
    template: input.template || null,
    takes_answers: input.takesAnswers ? 1 : 0,
    read_by: input.private ? 'roles' : input.readBy,
    start_by: input.startBy,
    reply_by: input.replyBy,
  };
}

async function admitRoles(trx: Trx, actor: Actor, categoryId: number, input: CategoryInput): Promise<void> {
  const links = RIGHTS.flatMap((right) =>
    input[`${right}Roles`].map((roleId) => {
      if (!actor.site.roles.some((role) => role.id === roleId))
        throw invalid(`${right}Roles`, msg('role.unknownId', { id: roleId }));
      return { category_id: categoryId, role_id: roleId, purpose: right };
    }),
  );
  await trx('category_roles').where({ category_id: categoryId }).whereIn('purpose', RIGHTS).delete();
  await insertMissing(trx, 'category_roles', links);
  await touchSite(trx);
}
