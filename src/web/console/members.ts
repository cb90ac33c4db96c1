import type { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { refreshed } from '../../forum/access/actor.ts';
import { authorize, can, mayGrant } from '../../forum/access/policy.ts';
import { rescueMember } from '../../forum/accounts/credentials.ts';
import { hashChosenPassword } from '../../forum/accounts/passwords.ts';
import { accountInput, createMember } from '../../forum/accounts/registration.ts';
import { rolesInput, setRoles } from '../../forum/accounts/roles.ts';
import { eraseMember, erasureInput } from '../../forum/admin/erasure.ts';
import { whereaboutsOf } from '../../forum/moderation/addresses.ts';
import type { Dossier } from '../../forum/moderation/roster.ts';
import { dossierOf, listMembers, memberListing } from '../../forum/moderation/roster.ts';
import * as sanctions from '../../forum/moderation/sanctions.ts';
import { forecastSpamRemoval, removeSpammers } from '../../forum/moderation/spammers.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { showSecret } from '../views/secret.ts';
import { forecastFor, orBack, requirePhrase } from './confirmation.ts';
import { listing, show } from './layout.ts';

const ERASURE_PHRASE = msg('confirm.phrase.erasure');

export function members(routes: Routes): void {
  routes.get(
    '/members',
    listing('members', (ctx) => listMembers(ctx.db, ctx.actor, queryOf(ctx, memberListing))),
  );

  form(routes, '/members/new', showNewMember, async (ctx) => {
    authorize(ctx.actor, 'members');
    const input = bodyOf(ctx, accountInput);
    const hash = await hashChosenPassword(input.password, input);
    await commit(ctx, async (trx) => {
      const { id, name } = await createMember(trx, ctx.actor, { ...input, hash });
      return { to: `/mod/members/${id}`, text: msg('member.created', { name }) };
    });
  });

  form(routes, '/members/spam', orBack(confirmSpam), (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await removeSpammers(trx, ctx.actor, bodyOf(ctx, sanctions.membersInput)), '/mod/members'),
    ),
  );

  routes.get('/members/:id', showMember);

  const onMember = <S extends z.ZodType>(
    verb: string,
    schema: S,
    command: (trx: Trx, actor: Actor, id: number, input: z.output<S>) => Promise<ActionRow>,
  ): void => {
    routes.post(
      `/members/:id/${verb}`,
      orShow(showMember, (ctx) =>
        commit(ctx, async (trx) => {
          const actor = await refreshed(trx, ctx.actor);
          const input = mergedBodyOf(
            ctx,
            schema,
            ctx.input._seen ? valuesOf(await dossierOf(trx, actor, idOf(ctx))) : {},
          );
          return outcomeOf(await command(trx, actor, idOf(ctx), input), `/mod/members/${idOf(ctx)}`);
        }),
      ),
    );
  };
  onMember('warn', sanctions.requiredReasonInput, sanctions.warnMember);
  onMember('suspend', sanctions.suspensionInput, sanctions.suspendMember);
  onMember('reinstate', sanctions.reinstatementInput, sanctions.reinstateMember);
  onMember('rename', sanctions.renameInput, sanctions.renameMember);
  onMember('clear', sanctions.reasonInput, sanctions.clearProfile);
  onMember('notes', sanctions.noteInput, sanctions.addNote);
  onMember('roles', rolesInput, setRoles);

  routes.post('/members/:id/rescue', async (ctx) => {
    const options = { dropSecondFactor: Boolean(ctx.input.dropSecondFactor) };
    const about = {
      heading: msg('rescue.title'),
      explanation: msg('rescue.explanation'),
      back: `/mod/members/${idOf(ctx)}`,
    };
    await showSecret(ctx, about, (trx) => rescueMember(trx, ctx.actor, idOf(ctx), options));
  });

  form(routes, '/members/:id/erase', confirmErasure, (ctx) =>
    commit(ctx, async (trx) => {
      authorize(ctx.actor, 'administer');
      requirePhrase(ctx, ERASURE_PHRASE);
      return outcomeOf(await eraseMember(trx, ctx.actor, idOf(ctx), bodyOf(ctx, erasureInput)), '/mod/members');
    }),
  );
}

function showNewMember(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'members');
  return show(ctx, 'new-member', {});
}

function valuesOf({ name, roleIds }: Dossier): FormValues {
  return { name: String(name), roleIds };
}

async function showMember(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const member = await dossierOf(db, actor, idOf(ctx));
  const { name, roleIds } = valuesOf(member);
  await show(ctx, 'member', {
    member,
    seen: { name: withSeen({ name })._seen, roles: withSeen({ roleIds })._seen },
    whereabouts: can(actor, 'addresses') && member.mayActOn ? await whereaboutsOf(db, actor, member.id) : null,
    roles: actor.site.roles.map((role) => ({ id: role.id, name: role.name, grantable: mayGrant(actor, role) })),
  });
}

/** The accounts are ticked in the list of members, or are the authors of selected topics or posts. */
async function confirmSpam(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const { of } = ctx.query;
  if (of !== 'topics' && of !== 'posts') {
    return show(ctx, 'confirm-spam', await forecastSpamRemoval(db, actor, queryOf(ctx, sanctions.membersInput).ids));
  }
  const { forecast, filter } = await forecastFor(ctx, of);
  await show(ctx, 'confirm-spam', await forecastSpamRemoval(db, actor, forecast.authorIds, { subject: of, filter }));
}

async function confirmErasure(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  await show(ctx, 'confirm-erasure', { phrase: ERASURE_PHRASE, member: await dossierOf(ctx.db, ctx.actor, idOf(ctx)) });
}
