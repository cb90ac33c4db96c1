import type { Actor } from '../../forum/access/actor.ts';
import { refreshed } from '../../forum/access/actor.ts';
import { authorizeEverywhere } from '../../forum/access/policy.ts';
import { reasonsInput, savedReasons, saveReasons } from '../../forum/moderation/reasons.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

export function reasons(routes: Routes): void {
  form(routes, '/reasons', showReasons, (ctx) =>
    commit(ctx, async (trx) => {
      authorizeEverywhere(ctx.actor, 'moderate');
      const actor = await refreshed(trx, ctx.actor);
      await saveReasons(trx, actor, mergedBodyOf(ctx, reasonsInput, valuesOf(actor)));
      return { to: ctx.path, text: msg('savedReason.saved') };
    }),
  );
}

function valuesOf({ site }: Actor): FormValues {
  return { reasons: savedReasons(site).join('\n') };
}

function showReasons(ctx: Ctx): Promise<void> {
  authorizeEverywhere(ctx.actor, 'moderate');
  return show(ctx, 'reasons', { form: withSeen(valuesOf(ctx.actor)) });
}
