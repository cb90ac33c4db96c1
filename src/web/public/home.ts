import { whySilenced } from '../../forum/access/policy.ts';
import { withinRange } from '../../forum/paging.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import { categoryDirectory, openCategories } from '../../forum/reading/categories.ts';
import { latestTopics, topicLink } from '../../forum/reading/topics.ts';
import type { Routes } from '../http/context.ts';
import { pageAsked } from '../http/context.ts';
import { render } from '../views/render.ts';
export function home(routes: Routes): void {
  routes.get('/', async (ctx) => {
    const { db, actor } = ctx;
    const categories = await categoryDirectory(db, actor);
    await render(ctx, 'forum/home', {
      announcements: await currentAnnouncements(db, actor),
      topics: withinRange(await latestTopics(db, actor, pageAsked(ctx))),
      categories: categories.map(({ latest, ...category }) => ({
        ...category,
        latest: latest && topicLink(actor.site, latest),
      })),
      mayStart: actor.member ? !whySilenced(actor) && openCategories(actor).length > 0 : categories.length > 0,
      awaitsSetup: actor.site.setupToken !== null,
    });
  });
}
