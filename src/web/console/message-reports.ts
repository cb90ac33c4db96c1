import { messageVerdictInput, readMessageReports, settleMessage } from '../../forum/review/message-reports.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const LIST = '/mod/message-reports';

export function messageReports(routes: Routes): void {
  routes.get('/message-reports', showReports);

  routes.post(
    '/messages/:id/verdict',
    orShow(showReports, (ctx) =>
      commit(ctx, async (trx) =>
        outcomeOf(await settleMessage(trx, ctx.actor, idOf(ctx), bodyOf(ctx, messageVerdictInput)), LIST),
      ),
    ),
  );
}

async function showReports(ctx: Ctx): Promise<void> {
  await show(ctx, 'message-reports', {
    reported: await readMessageReports(ctx.db, ctx.actor, pageAsked(ctx)),
    here: LIST,
  });
}
