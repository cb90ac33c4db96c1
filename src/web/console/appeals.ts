import { readAppeals } from '../../forum/review/appeals.ts';
import { decideAppeal, decideAppeals, decisionInput, decisionsInput } from '../../forum/review/decisions.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const APPEALS = '/mod/appeals';

export function appeals(routes: Routes): void {
  form(routes, '/appeals', showAppeals, (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(ctx, decisionsInput);
      const { actions, passedOver } = await decideAppeals(trx, ctx.actor, input);
      const text = msg('appeals.decided', { grant: input.grant, count: actions.length });
      const [first] = passedOver;
      const left = first && msg('appeals.passedOver', { count: passedOver.length, detail: first.detail });
      return { to: APPEALS, text: left ? msg('common.sentences', { first: text, second: left }) : text };
    }),
  );

  routes.post(
    '/appeals/:id',
    orShow(showAppeals, (ctx) =>
      commit(ctx, async (trx) =>
        outcomeOf(await decideAppeal(trx, ctx.actor, idOf(ctx), bodyOf(ctx, decisionInput)), APPEALS),
      ),
    ),
  );
}

async function showAppeals(ctx: Ctx): Promise<void> {
  await show(ctx, 'appeals', {
    here: `${APPEALS}?${ctx.querystring}`,
    shownAt: Date.now(),
    appeals: await readAppeals(ctx.db, ctx.actor, pageAsked(ctx)),
  });
}
