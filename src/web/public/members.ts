import { namesStartingWith, readProfile, repliesBy, topicsBy } from '../../forum/accounts/profiles.ts';
import { withinRange } from '../../forum/paging.ts';
import { ignoreMember } from '../../forum/writing/following.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, idOf, pageAsked, paramOf, type Routes } from '../http/context.ts';
import { commit, switchInput } from '../http/forms.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';

export function members(routes: Routes): void {
  routes.get('/u/:name', async (ctx) => {
    const { db, actor } = ctx;
    const profile = await readProfile(db, actor, paramOf(ctx, 'name'));
    const show = ctx.query.show ?? (profile.topicCount === 0 && profile.replyCount > 0 ? 'replies' : 'topics');
    await render(ctx, 'forum/profile', {
      profile,
      here: `${profile.url}?${ctx.querystring}`,
      topics: show === 'replies' ? null : withinRange(await topicsBy(db, actor, profile, pageAsked(ctx))),
      replies: show === 'replies' ? withinRange(await repliesBy(db, actor, profile, pageAsked(ctx))) : null,
    });
  });

  routes.post('/members/:id/ignoring', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await ignoreMember(trx, ctx.actor, idOf(ctx), on);
      const text = on ? msg('ignore.started') : msg('ignore.stopped');
      return { to: referrer(ctx) ?? '/settings/notifications', text };
    }),
  );

  routes.get('/names', async (ctx) => {
    ctx.body = await namesStartingWith(ctx.db, ctx.actor, String(ctx.query.q ?? '').slice(0, 60));
  });
}
