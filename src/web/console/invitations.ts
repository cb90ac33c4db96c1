import {
  createInvitation,
  invitationInput,
  listInvitations,
  revokeInvitation,
} from '../../forum/accounts/invitations.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const INVITATIONS = '/mod/invitations';

export function invitations(routes: Routes): void {
  form(routes, '/invitations', showInvitations, (ctx) =>
    commit(ctx, async (trx) => {
      await createInvitation(trx, ctx.actor, bodyOf(ctx, invitationInput));
      return { to: INVITATIONS, text: msg('invitation.created') };
    }),
  );

  routes.post('/invitations/:id/revoke', (ctx) =>
    commit(ctx, async (trx) => outcomeOf(await revokeInvitation(trx, ctx.actor, idOf(ctx)), INVITATIONS)),
  );
}

async function showInvitations(ctx: Ctx): Promise<void> {
  const rows = await listInvitations(ctx.db, ctx.actor, pageAsked(ctx));
  await show(ctx, 'invitations', { rows, form: invitationInput.parse({}) });
}
