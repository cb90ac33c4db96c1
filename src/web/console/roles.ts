import { refreshed } from '../../forum/access/actor.ts';
import { authorize } from '../../forum/access/policy.ts';
import { deleteRole, findRole, roleInput, saveRole } from '../../forum/accounts/roles.ts';
import { fullName } from '../../forum/site/category-tree.ts';
import { PERMISSIONS } from '../../forum/site/permissions.ts';
import type { Role } from '../../forum/site/site.ts';
import { msg } from '../../text/messages/message.ts';
import { type Ctx, idOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

const ROLES = '/mod/roles';

export function roles(routes: Routes): void {
  routes.get('/roles', (ctx) => {
    authorize(ctx.actor, 'administer');
    return show(ctx, 'roles', {
      roles: ctx.actor.site.roles.map((role) => describeRole(ctx, role.id)),
      permissions: PERMISSIONS,
    });
  });

  form(routes, '/roles/new', showRole, save);
  form(routes, '/roles/:id', showRole, save);

  form(routes, '/roles/:id/delete', confirmDeletion, (ctx) =>
    commit(ctx, async (trx) => {
      await deleteRole(trx, ctx.actor, idOf(ctx));
      return { to: ROLES, text: msg('role.deleted') };
    }),
  );
}

function describeRole({ actor }: Ctx, id: number) {
  const role = findRole(actor, id);
  const memberCount = [...actor.site.rolesByMember.values()].filter((roles) => roles.includes(role)).length;
  return {
    ...role,
    memberCount,
    places: role.scope?.flatMap((each) => actor.site.categories.get(each) ?? []).map(fullName),
  };
}

function showRole(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  const role = ctx.params.id ? describeRole(ctx, idOf(ctx)) : null;
  const permissions = Object.entries(PERMISSIONS).map(([id, name]) => ({ id, name }));
  return show(ctx, 'role', { role, permissions, form: role ? withSeen(valuesOf(role)) : {} });
}

function valuesOf({ name, permissions, scope }: Role): FormValues {
  return { name, permissions, where: scope ? 'some' : 'all', categoryIds: scope ?? [] };
}

function save(ctx: Ctx): Promise<void> {
  return commit(ctx, async (trx) => {
    authorize(ctx.actor, 'administer');
    const actor = await refreshed(trx, ctx.actor);
    const role = ctx.params.id ? findRole(actor, idOf(ctx)) : undefined;
    await saveRole(trx, actor, mergedBodyOf(ctx, roleInput, role ? valuesOf(role) : {}), role?.id);
    return { to: ROLES, text: msg('role.saved') };
  });
}

function confirmDeletion(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  return show(ctx, 'confirm-role', { role: describeRole(ctx, idOf(ctx)) });
}
