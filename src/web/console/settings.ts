import type { Actor } from '../../forum/access/actor.ts';
import { refreshed } from '../../forum/access/actor.ts';
import { authorize } from '../../forum/access/policy.ts';
import { editSettings, settingsForm } from '../../forum/admin/settings.ts';
import { settingsInput } from '../../forum/site/settings.ts';
import { timeZones } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { commit, form, uploadedImage } from '../http/forms.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

export function settings(routes: Routes): void {
  form(routes, '/settings', showSettings, async (ctx) => {
    authorize(ctx.actor, 'administer');
    const logo = await uploadedImage(ctx, 'logo', 'logo');
    await commit(ctx, async (trx) => {
      const actor = await refreshed(trx, ctx.actor);
      await editSettings(trx, actor, mergedBodyOf(ctx, settingsForm, valuesOf(actor)), logo);
      return { to: '/mod/settings', text: msg('settings.saved') };
    });
  });
}

function valuesOf({ site }: Actor): FormValues {
  return settingsInput.parse(site.settings);
}

function showSettings(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  return show(ctx, 'settings', {
    form: withSeen(valuesOf(ctx.actor)),
    zones: timeZones(ctx.actor.site.settings.timeZone),
  });
}
