import { admits, whySilenced } from '../../forum/access/policy.ts';
import { withinRange } from '../../forum/paging.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import {
  categoryDirectory,
  categoryLabel,
  findCategory,
  presentCategory,
  totalsOf,
} from '../../forum/reading/categories.ts';
import { followsCategory } from '../../forum/reading/following.ts';
import { latestTopics, topicLink } from '../../forum/reading/topics.ts';
import { whatsNew } from '../../forum/reading/whats-new.ts';
import { followCategory } from '../../forum/writing/following.ts';
import { msg } from '../../text/messages/message.ts';
import type { Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked } from '../http/context.ts';
import { commit, switchInput } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function categories(routes: Routes): void {
  routes.get('/categories', async (ctx) => {
    const { db, actor } = ctx;
    const directory = await categoryDirectory(db, actor);
    await render(ctx, 'forum/categories', {
      categories: directory.map(({ latest, ...category }) => ({
        ...category,
        latest: latest && { ...topicLink(actor.site, latest), postedAt: latest.last_posted_at },
      })),
      whatsNew: await whatsNew(db, actor),
    });
  });

  routes.get('/c/:id{/:slug}', async (ctx) => {
    const { db, actor } = ctx;
    const category = findCategory(actor, idOf(ctx));
    await render(ctx, 'forum/category', {
      category: { ...presentCategory(actor.site, category), ...(await totalsOf(db, actor, category.id)) },
      announcements: await currentAnnouncements(db, actor),
      topics: withinRange(await latestTopics(db, actor, pageAsked(ctx), category.id)),
      following: await followsCategory(db, actor, category.id),
      mayStart: actor.member ? !whySilenced(actor) && admits(actor, 'start', category) : category.start_by !== 'roles',
    });
  });

  routes.post('/c/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await followCategory(trx, ctx.actor, idOf(ctx), on);
      return {
        to: categoryLabel(ctx.actor.site, idOf(ctx)).url,
        text: on ? msg('follow.categoryFollowed') : msg('follow.categoryUnfollowed'),
      };
    }),
  );
}
