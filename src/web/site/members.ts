import { formStamp, refuseBots } from '../../forum/access/bots.ts';
import { namesStartingWith, readProfile, repliesBy, topicsBy } from '../../forum/accounts/profiles.ts';
import { withinRange } from '../../forum/paging.ts';
import { contactStaff, messageInput } from '../../forum/review/reports.ts';
import { bodyOf, type Ctx, pageAsked, paramOf, type Routes } from '../context.ts';
import { commit, form, limit } from '../forms.ts';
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

  routes.get('/names', async (ctx) => {
    ctx.body = await namesStartingWith(ctx.db, ctx.actor, String(ctx.query.q ?? '').slice(0, 60));
  });

  form(routes, '/contact', showContact, async (ctx) => {
    const input = bodyOf(ctx, messageInput);
    await limit(ctx, 'report');
    if (!ctx.actor.member) refuseBots(ctx.actor.site, ctx.input);
    await commit(ctx, async (trx) => {
      await contactStaff(trx, ctx.actor, input);
      return { to: '/', text: 'Thank you. Your message has reached the staff.' };
    });
  });
}

function showContact(ctx: Ctx): Promise<void> {
  return render(ctx, 'forum/contact', { stamp: formStamp(ctx.actor.site, ctx.input.stamp) });
}
