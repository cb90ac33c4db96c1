import { authorize } from '../../forum/access/policy.ts';
import { counted } from '../../forum/fields.ts';
import { discardFailedMail, readOutbox, retryFailedMail, sendTestMail } from '../../forum/mail/outbox.ts';
import { editSettings, settingsForm } from '../../forum/site/administration.ts';
import { timeZones } from '../../forum/time.ts';
import { bodyOf, type Ctx, pageAsked, type Routes } from '../context.ts';
import { commit, form, uploadedImage } from '../forms.ts';
import { show } from './layout.ts';

const MAIL = '/mod/mail';

export function administration(routes: Routes): void {
  form(routes, '/settings', showSettings, async (ctx) => {
    authorize(ctx.actor, 'administer');
    const input = bodyOf(ctx, settingsForm);
    const logo = await uploadedImage(ctx, 'logo', 'logo');
    await commit(ctx, async (trx) => {
      await editSettings(trx, ctx.actor, input, logo);
      return { to: '/mod/settings', text: 'The settings are saved.' };
    });
  });

  routes.get('/mail', async (ctx) => {
    const { smtpUrl } = ctx.forum.config;
    await show(ctx, 'mail', {
      rows: await readOutbox(ctx.db, ctx.actor, pageAsked(ctx)),
      server: smtpUrl && new URL(smtpUrl).host,
    });
  });

  routes.post('/mail/test', (ctx) =>
    commit(ctx, async (trx) => {
      await sendTestMail(trx, ctx.actor);
      return {
        to: MAIL,
        text: 'A test message to your address is in the outbox. If it fails, the reason will show below.',
      };
    }),
  );

  routes.post('/mail/retry', (ctx) =>
    commit(ctx, async (trx) => ({
      to: MAIL,
      text: `Trying ${counted(await retryFailedMail(trx, ctx.actor), 'message')} again.`,
    })),
  );

  routes.post('/mail/discard', (ctx) =>
    commit(ctx, async (trx) => ({
      to: MAIL,
      text: `Discarded ${counted(await discardFailedMail(trx, ctx.actor), 'message')}.`,
    })),
  );
}

function showSettings(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'administer');
  const { settings } = ctx.actor.site;
  return show(ctx, 'settings', { form: settings, zones: timeZones(settings.timeZone) });
}
