import { discardFailedMail, readOutbox, retryFailedMail, sendTestMail } from '../../forum/mail/outbox.ts';
import { msg } from '../../text/messages/message.ts';
import type { Routes } from '../http/context.ts';
import { pageAsked } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { show } from './layout.ts';

const MAIL = '/mod/mail';

export function mail(routes: Routes): void {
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
        text: msg('outbox.testQueued'),
      };
    }),
  );

  routes.post('/mail/retry', (ctx) =>
    commit(ctx, async (trx) => ({
      to: MAIL,
      text: msg('outbox.retrying', { count: await retryFailedMail(trx, ctx.actor) }),
    })),
  );

  routes.post('/mail/discard', (ctx) =>
    commit(ctx, async (trx) => ({
      to: MAIL,
      text: msg('outbox.discarded', { count: await discardFailedMail(trx, ctx.actor) }),
    })),
  );
}
