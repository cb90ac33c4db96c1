import { authorize } from '../../forum/access/policy.ts';
import { editSettings, settingsForm } from '../../forum/admin/settings.ts';
import { timeZones } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, type Routes } from '../http/context.ts';
import { commit, form, uploadedImage } from '../http/forms.ts';
import { show } from './layout.ts';

export function settings(routes: Routes): void {
  form(routes, '/settings', showSettings, async (ctx) => {
    authorize(ctx.actor, 'administer');
    const input = bodyOf(ctx, settingsForm);
    const logo = await uploadedImage(ctx, 'logo', 'logo');
    await commit(ctx, async (trx) => {
      await editSettings(trx, ctx.actor, input, logo);
      return { to: '/mod/settings', text: msg('settings.saved') };
    });
  });
}

function showSettings(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  const { settings } = ctx.actor.site;
  return show(ctx, 'settings', { form: settings, zones: timeZones(settings.timeZone) });
}
