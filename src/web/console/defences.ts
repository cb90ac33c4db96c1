import { refreshed } from '../../forum/access/actor.ts';
import { answerOffer, defencesForm, defencesOf, editDefences, offerInput } from '../../forum/admin/defences.ts';
import { listPages } from '../../forum/admin/pages.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

export function defences(routes: Routes): void {
  form(routes, '/defences', showDefences, (ctx) =>
    commit(ctx, async (trx) => {
      const actor = await refreshed(trx, ctx.actor);
      await editDefences(trx, actor, mergedBodyOf(ctx, defencesForm, defencesOf(actor)));
      return { to: ctx.path, text: msg('settings.saved') };
    }),
  );

  routes.post('/defences/offer', (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(ctx, offerInput);
      await answerOffer(trx, await refreshed(trx, ctx.actor), input);
      return { to: '/mod', text: input.accept ? msg('offer.accepted') : msg('offer.declined') };
    }),
  );
}

async function showDefences(ctx: Ctx): Promise<void> {
  const { db, actor, forum } = ctx;
  await show(ctx, 'defences', {
    form: withSeen(defencesOf(actor)),
    pages: (await listPages(db, actor)).map(({ id, title }) => [id, title]),
    sendsMail: forum.config.smtpUrl !== null,
  });
}
