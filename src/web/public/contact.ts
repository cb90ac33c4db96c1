import { formStamp, refuseBots } from '../../forum/access/bots.ts';
import { contactInput, contactStaff } from '../../forum/writing/contact.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf } from '../http/context.ts';
import { commit, form, limit } from '../http/forms.ts';
import { render } from '../views/render.ts';
export function contact(routes: Routes): void {
  form(routes, '/contact', showContact, async (ctx) => {
    const input = bodyOf(ctx, contactInput);
    await limit(ctx, 'report');
    if (!ctx.actor.member) refuseBots(ctx.actor.site, ctx.input);
    await commit(ctx, async (trx) => {
      await contactStaff(trx, ctx.actor, input);
      return { to: '/', text: msg('contact.sent') };
    });
  });
}

function showContact(ctx: Ctx): Promise<void> {
  return render(ctx, 'forum/contact', { stamp: formStamp(ctx.actor.site, ctx.input.stamp) });
}
