import { signedIn } from '../../forum/access/actor.ts';
import { isStaff } from '../../forum/access/policy.ts';
import { WouldExpose } from '../../forum/journal/exposure.ts';
import { readPublicLog } from '../../forum/moderation/log.ts';
import { undoAction, undoInput } from '../../forum/moderation/undo.ts';
import { withinRange } from '../../forum/paging.ts';
import { msg } from '../../text/messages/message.ts';
import type { Routes } from '../http/context.ts';
import { idOf, pageAsked } from '../http/context.ts';
import { commit, limit } from '../http/forms.ts';
import { redirect, referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';
export function log(routes: Routes): void {
  routes.get('/log', async (ctx) => {
    await render(ctx, 'forum/log', {
      entries: withinRange(await readPublicLog(ctx.db, ctx.actor.site, pageAsked(ctx))),
    });
  });

  // Outside the console, since a member undoes their own deletion here too.
  routes.post('/actions/:id/undo', async (ctx) => {
    signedIn(ctx.actor);
    await limit(ctx, 'post');
    try {
      await commit(ctx, async (trx) => {
        const action = await undoAction(trx, ctx.actor, idOf(ctx), undoInput.parse({}));
        if (action.state === 'undoing') return { to: `/mod/actions/${action.id}` };
        const home = isStaff(ctx.actor) ? '/mod/log' : '/';
        return { to: referrer(ctx) ?? home, text: msg('undo.done') };
      });
    } catch (error) {
      if (!(error instanceof WouldExpose)) throw error;
      redirect(ctx, `/mod/actions/${idOf(ctx)}/undo`);
    }
  });
}
