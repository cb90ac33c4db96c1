import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { exists, insert } from '../../db/queries.ts';
import type { ActionRow, MembershipRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, authorizeOver, mayGrant } from '../access/policy.ts';
import { id, line, many, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { conflict, forbidden, found, invalid } from '../refusal.ts';
import { PERMISSIONS, type Permission } from '../site/permissions.ts';
import { lockSite, type Role, type Site, touchSite } from '../site/site.ts';
import { canSignIn, findMember } from '../store/members.ts';

export const roleInput = z.object({
  name: line(msg('noun.name'), 30),
  permissions: many(z.enum(Object.keys(PERMISSIONS) as [Permission])),
  categoryIds: many(id).meta({ description: 'Limits moderating, announcing and the log.' }),
  where: z.enum(['all', 'some']).optional().meta({ description: 'By default, "some" if any categories are given.' }),
});

/** With "some" and an empty list, as when its categories were deleted, a role is limited to none and not unlimited. */
export function scopeOf({ where, categoryIds }: z.output<typeof roleInput>): Role['scope'] {
  return where === 'some' || (!where && categoryIds.length > 0) ? categoryIds : null;
}

export function findRole(actor: Actor, roleId: number): Role {
  return found(
    actor.site.roles.find((role) => role.id === roleId),
    'role',
  );
}

/** Creates a role, or with an id changes one. */
export async function saveRole(
  trx: Trx,
  actor: Actor,
  input: z.output<typeof roleInput>,
  roleId?: number,
): Promise<number> {
  authorize(actor, 'administer');
  if (roleId && findRole(actor, roleId).builtin === 'admin') throw conflict(msg('role.adminIsFixed'));
  await lockSite(trx);
  const names: string[] = await trx('roles')
    .whereNot({ id: roleId ?? 0 })
    .pluck('name');
  if (names.map(foldKey).includes(foldKey(input.name))) throw invalid('name', msg('role.nameTaken'));
  const unknown = input.categoryIds.find((each) => !actor.site.categories.has(each));
  if (unknown) throw invalid('categoryIds', msg('category.unknownId', { id: unknown }));

  const row = {
    name: input.name,
    permissions: [...new Set(input.permissions)].join(' '),
    limited: scopeOf(input) ? 1 : 0,
  } as const;
  const id = roleId ?? (await insert(trx, 'roles', row));
  await trx('roles').where({ id }).update(row);
  const scope = { role_id: id, purpose: 'scope' };
  await trx('category_roles').where(scope).delete();
  await insertMissing(
    trx,
    'category_roles',
    input.categoryIds.map((category_id) => ({ category_id, ...scope })),
  );
  await touchSite(trx);
  await logAction(trx, actor, 'role.save', { details: { name: input.name } });
  return id;
}

export async function deleteRole(trx: Trx, actor: Actor, roleId: number): Promise<void> {
  authorize(actor, 'administer');
  const role = findRole(actor, roleId);
  if (role.builtin) throw conflict(msg('role.builtIn', { name: role.name }));
  await touchSite(trx);
  await trx('roles').where({ id: role.id }).delete();
  await logAction(trx, actor, 'role.delete', { details: { name: role.name } });
}

export const rolesInput = z.object({ roleIds: many(id), reason });

/** Gives the member exactly these roles. */
export async function setRoles(
  trx: Trx,
  actor: Actor,
  memberId: number,
  { roleIds, reason }: z.output<typeof rolesInput>,
): Promise<ActionRow> {
  authorizeOver(actor, 'roles', memberId);
  await lockSite(trx);
  if (!canSignIn(await findMember(trx, memberId))) throw conflict(msg('role.needsSignIn'));
  const wanted = roleIds.map((each) => findRole(actor, each));
  await insertMissing(
    trx,
    'memberships',
    wanted.map((role) => ({ member_id: memberId, role_id: role.id, active: 0 })),
  );
  const rows: MembershipRow[] = await trx('memberships').where({ member_id: memberId });
  const flipped = rows.filter((row) => roleIds.includes(row.role_id) !== (row.active === 1));
  const roles = flipped.map((row) => findRole(actor, row.role_id));
  const barred = roles.find((role) => !mayGrant(actor, role));
  if (barred) throw forbidden(msg('role.notGrantable', { name: barred.name }));

  const details = { to: wanted.map((role) => role.name).join(', ') || undefined };
  const action = await logAction(trx, actor, 'member.roles', { memberId, reason, details });
  const updates = flipped.map((row) => ({
    subject: 'memberships' as const,
    ids: [row.id],
    values: { active: 1 - row.active },
  }));
  await change(trx, action, updates);
  if (roles.some((role) => role.builtin === 'admin')) {
    await keepAnAdmin(trx, actor.site);
    // With an admin in place, the link that creates the first one must stop working.
    await trx('site').update({ setup_token: null });
  }
  return action;
}

/** Called after a change, within its transaction and under the site lock, so that refusing rolls it back. */
export async function keepAnAdmin(trx: Trx, before: Site): Promise<void> {
  if (![...before.rolesByMember.values()].flat().some((role) => role.builtin === 'admin')) return;
  const admins = trx('memberships as s')
    .join('roles as r', 'r.id', 's.role_id')
    .join('members as m', 'm.id', 's.member_id')
    .where({ 's.active': 1, 'r.builtin': 'admin', 'm.state': 'active' })
    .whereRaw('coalesce(m.suspended_until, 0) < ?', [Date.now()]);
  if (!(await exists(admins))) throw conflict(msg('role.lastAdmin'));
}
