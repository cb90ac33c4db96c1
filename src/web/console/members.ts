import type { z } from 'zod';
import { type Trx, transact } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { authorize, canEverywhere, mayGrant } from '../../forum/access/policy.ts';
import { rescueMember } from '../../forum/accounts/credentials.ts';
import { hashPassword } from '../../forum/accounts/passwords.ts';
import { accountInput, createMember } from '../../forum/accounts/registration.ts';
import { rolesInput, setRoles } from '../../forum/accounts/roles.ts';
import { eraseMember, erasureInput } from '../../forum/admin/erasure.ts';
import { dossierOf, listMembers, memberListing } from '../../forum/moderation/roster.ts';
import * as sanctions from '../../forum/moderation/sanctions.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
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
    const hash = await hashPassword(input.password);
    await commit(ctx, async (trx) => {
      const { id, name } = await createMember(trx, ctx.actor, { ...input, hash });
      return { to: `/mod/members/${id}`, text: msg('member.created', { name }) };
    });
  });

  form(routes, '/members/spam', orBack(confirmSpam), (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await sanctions.removeSpammers(trx, ctx.actor, bodyOf(ctx, sanctions.membersInput)), '/mod/members'),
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
        commit(ctx, async (trx) =>
          outcomeOf(await command(trx, ctx.actor, idOf(ctx), bodyOf(ctx, schema)), `/mod/members/${idOf(ctx)}`),
        ),
      ),
    );
  };
  onMember('warn', sanctions.requiredReasonInput, sanctions.warnMember);
  onMember('suspend', sanctions.suspensionInput, sanctions.suspendMember);
  onMember('reinstate', sanctions.reasonInput, sanctions.reinstateMember);
  onMember('rename', sanctions.renameInput, sanctions.renameMember);
  onMember('clear', sanctions.reasonInput, sanctions.clearProfile);
  onMember('notes', sanctions.noteInput, sanctions.addNote);
  onMember('roles', rolesInput, setRoles);

  routes.post('/members/:id/rescue', async (ctx) => {
    const options = { dropSecondFactor: Boolean(ctx.input.dropSecondFactor) };
    const link = await transact(ctx.db, (trx) => rescueMember(trx, ctx.actor, idOf(ctx), options));
    await showSecret(ctx, msg('rescue.title'), msg('rescue.explanation'), link, `/mod/members/${idOf(ctx)}`);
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

async function showMember(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  await show(ctx, 'member', {
    member: await dossierOf(db, actor, idOf(ctx)),
    roles: actor.site.roles.map((role) => ({ id: role.id, name: role.name, grantable: mayGrant(actor, role) })),
    moderatesAll: canEverywhere(actor, 'moderate'),
  });
}

/** The accounts are ticked in the list of members, or are the authors of selected topics or posts. */
async function confirmSpam(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const { of } = ctx.query;
  const ids =
    of === 'topics' || of === 'posts'
      ? (await forecastFor(ctx, of)).forecast.authorIds
      : queryOf(ctx, sanctions.membersInput).ids;
  await show(ctx, 'confirm-spam', await sanctions.forecastSpamRemoval(db, actor, ids));
}

async function confirmErasure(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  await show(ctx, 'confirm-erasure', { phrase: ERASURE_PHRASE, member: await dossierOf(ctx.db, ctx.actor, idOf(ctx)) });
}
