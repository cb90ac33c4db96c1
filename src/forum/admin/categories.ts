import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { insert } from '../../db/queries.ts';
import type { CategoryRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { hasMoreReaders } from '../access/audience.ts';
import { authorize } from '../access/policy.ts';
import { readableIds } from '../access/visibility.ts';
import { checkbox, id, line, many, optionalLine } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { findCategory } from '../reading/categories.ts';
import { invalid } from '../refusal.ts';
import type { Right } from '../site/permissions.ts';
import { RIGHTS } from '../site/permissions.ts';
import { lockSite, touchSite } from '../site/site.ts';

const COLOURS = 8;
const MAX_CATEGORIES = 500;

const writers = z.enum(['members', 'roles']).default('members');

export const categoryInput = z.object({
  name: line(msg('noun.name'), 60),
  description: optionalLine(msg('noun.description'), 300),
  private: checkbox.meta({ description: 'Short for readBy: roles. Staff only, until roles are let in.' }),
  readBy: z.enum(['everyone', 'members', 'roles']).default('everyone'),
  startBy: writers,
  replyBy: writers,
  readRoles: many(id),
  startRoles: many(id),
  replyRoles: many(id),
});

export type CategoryInput = z.output<typeof categoryInput>;

export async function createCategory(trx: Trx, actor: Actor, input: CategoryInput): Promise<number> {
  authorize(actor, 'categories');
  const others = await withFreeName(trx, input.name);
  if (others.length >= MAX_CATEGORIES) throw invalid('name', msg('category.tooMany', { most: MAX_CATEGORIES }));
  const position = Math.max(0, ...others.map((other) => other.position)) + 1;
  const id = await insert(trx, 'categories', { ...columns(input), position, colour: (position - 1) % COLOURS });
  await admitRoles(trx, actor, id, input);
  await logAction(trx, actor, 'category.create', { categoryIds: [id], details: { name: input.name } });
  return id;
}

export async function editCategory(trx: Trx, actor: Actor, id: number, input: CategoryInput): Promise<void> {
  authorize(actor, 'categories');
  const before = findCategory(actor, id);
  await withFreeName(trx, input.name, id);
  await trx('categories').where({ id }).update(columns(input));
  await admitRoles(trx, actor, id, input);
  const after = { id, read_by: columns(input).read_by, admitted: { ...before.admitted, read: input.readRoles } };
  const sameReaders = !hasMoreReaders(actor.site, after, before) || undefined;
  await logAction(trx, actor, 'category.edit', { categoryIds: [id], details: { name: input.name, sameReaders } });
}

export const shiftInput = z.object({ direction: z.enum(['up', 'down']) });

export async function shiftCategory(
  trx: Trx,
  actor: Actor,
  id: number,
  { direction }: z.output<typeof shiftInput>,
): Promise<void> {
  authorize(actor, 'categories');
  const category = findCategory(actor, id);
  await lockSite(trx);
  const rows: CategoryRow[] = await trx('categories').whereIn('id', readableIds(actor)).orderBy(['position', 'id']);
  const index = rows.findIndex((row) => row.id === id);
  const [moved, neighbour] = [rows[index], rows[index + (direction === 'up' ? -1 : 1)]];
  if (!moved || !neighbour) return;
  await trx('categories').where({ id }).update({ position: neighbour.position });
  await trx('categories').where({ id: neighbour.id }).update({ position: moved.position });
  await touchSite(trx);
  await logAction(trx, actor, 'category.order', { categoryIds: [id], details: { name: category.name } });
}

function columns(input: CategoryInput): Pick<CategoryRow, 'name' | 'description' | `${Right}_by`> {
  const { name, description } = input;
  return {
    name,
    description,
    read_by: input.private ? 'roles' : input.readBy,
    start_by: input.startBy,
    reply_by: input.replyBy,
  };
}

/** The other categories, provided that none has this name. */
async function withFreeName(trx: Trx, name: string, ownId = 0): Promise<CategoryRow[]> {
  await lockSite(trx);
  const others: CategoryRow[] = await trx('categories').whereNot({ id: ownId });
  if (others.some((other) => other.removal_id === null && foldKey(other.name) === foldKey(name))) {
    throw invalid('name', msg('category.nameTaken'));
  }
  return others;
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
