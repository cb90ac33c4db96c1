import { transact } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { inboxEntries } from '../../forum/inbox/entries.ts';
import { markInboxRead } from '../../forum/inbox/inbox.ts';
import { readNotice } from '../../forum/inbox/notices.ts';
import { MAIL_ABOUT } from '../../forum/mail/preferences.ts';
import { subscriptionOf, unsubscribe } from '../../forum/mail/unsubscribing.ts';
import { appeal, appealInput } from '../../forum/review/appeals.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, pageAsked, paramOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function inbox(routes: Routes): void {
  form(routes, '/inbox', showInbox, (ctx) =>
    commit(ctx, async (trx) => {
      await markInboxRead(trx, ctx.actor);
      return { to: '/inbox', text: msg('inbox.markedRead') };
    }),
  );

  form(routes, '/notices/:id', showNotice, (ctx) =>
    commit(ctx, async (trx) => {
      await appeal(trx, ctx.actor, idOf(ctx), bodyOf(ctx, appealInput));
      return { to: ctx.path, text: msg('appeal.sent') };
    }),
  );

  // Opening the link changes nothing, since mail scanners open every link. RFC 8058 forbids a redirect after.
  form(
    routes,
    '/unsubscribe/:token',
    (ctx) => showUnsubscribe(ctx, false),
    async (ctx) => {
      await transact(ctx.db, (trx) => unsubscribe(trx, ctx.actor.site, paramOf(ctx, 'token')));
      await showUnsubscribe(ctx, true);
    },
  );
}

/** What is listed has been seen. This page still marks it as new, this once. */
async function showInbox(ctx: Ctx): Promise<void> {
  const { unreadIds, ...entries } = await inboxEntries(ctx.db, ctx.actor, pageAsked(ctx));
  // One time for all, which is what keeps a batch together.
  const now = Date.now();
  for (const ids of chunks(unreadIds, 1000))
    await transact(ctx.db, (trx) => markInboxRead(trx, ctx.actor, { ids }, now));
  await render(ctx, 'forum/inbox', { entries });
}

async function showNotice(ctx: Ctx): Promise<void> {
  await render(ctx, 'forum/notice', { notice: await readNotice(ctx.db, ctx.actor, idOf(ctx)) });
}

function showUnsubscribe(ctx: Ctx, done: boolean): Promise<void> {
  const { preference } = subscriptionOf(ctx.actor.site, paramOf(ctx, 'token'));
  return render(ctx, 'forum/account/unsubscribe', { about: MAIL_ABOUT[preference], done });
}
