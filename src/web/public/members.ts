import { z } from 'zod';
import { likedPostsBy, repliesBy, thanksFor, topicsBy } from '../../forum/accounts/contributions.ts';
import { browseMembers, memberListInput } from '../../forum/accounts/member-list.ts';
import { namesStartingWith, readProfile } from '../../forum/accounts/profiles.ts';
import { withinRange } from '../../forum/paging.ts';
import { ignoreMember } from '../../forum/writing/following.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, idOf, pageAsked, paramOf, queryOf, type Routes } from '../http/context.ts';
import { commit, limit, switchInput } from '../http/forms.ts';
import { referrer } from '../http/redirects.ts';
import { render } from '../views/render.ts';

const showInput = z.object({ show: z.enum(['topics', 'replies', 'thanked']).optional().catch('topics') });

export function members(routes: Routes): void {
  routes.get('/members', async (ctx) => {
    const input = queryOf(ctx, memberListInput);
    if (input.q) await limit(ctx, 'search');
    await render(ctx, 'forum/members', {
      list: withinRange(await browseMembers(ctx.db, ctx.actor, input)),
      order: input.order,
    });
  });

  routes.get('/u/:name', async (ctx) => {
    const { db, actor } = ctx;
    const profile = await readProfile(db, actor, paramOf(ctx, 'name'));
    const onlyAnswers = profile.topicCount === 0 && profile.replyCount > 0;
    const [{ show = onlyAnswers ? 'replies' : 'topics' }, page] = [queryOf(ctx, showInput), pageAsked(ctx)];
    const thanks = await thanksFor(db, actor, profile);
    const lists = {
      topics: () => topicsBy(db, actor, profile, page),
      replies: () => repliesBy(db, actor, profile, page),
      thanked: () => likedPostsBy(db, actor, profile, thanks, page),
    };
    const list = withinRange(await lists[show]());
    await render(ctx, 'forum/profile', { profile, thanks, show, list, here: `${profile.url}?${ctx.querystring}` });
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
