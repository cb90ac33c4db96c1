import { isStaff } from '../../forum/access/policy.ts';
import { readPublicLog } from '../../forum/moderation/log.ts';
import { undoAction } from '../../forum/moderation/undo.ts';
import { withinRange } from '../../forum/paging.ts';
import { msg } from '../../text/messages/message.ts';
import type { Routes } from '../http/context.ts';
import { idOf, pageAsked } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';
export function log(routes: Routes): void {
  routes.get('/log', async (ctx) => {
    await render(ctx, 'forum/log', {
      entries: withinRange(await readPublicLog(ctx.db, ctx.actor.site, pageAsked(ctx))),
    });
  });

  // Outside the console, since a member undoes their own deletion here too.
  routes.post('/actions/:id/undo', (ctx) =>
    commit(ctx, async (trx) => {
      const action = await undoAction(trx, ctx.actor, idOf(ctx));
      if (action.state === 'undoing') return { to: `/mod/actions/${action.id}` };
      const home = isStaff(ctx.actor) ? '/mod/log' : '/';
      return { to: referrer(ctx) ?? home, text: msg('undo.done') };
    }),
  );
}
