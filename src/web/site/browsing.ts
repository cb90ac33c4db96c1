import { admits, whySilenced } from '../../forum/access/policy.ts';
import {
  categoryDirectory,
  findCategory,
  openCategories,
  presentCategory,
  totalsOf,
} from '../../forum/categories/directory.ts';
import { readPublicLog } from '../../forum/moderation/log.ts';
import { withinRange } from '../../forum/paging.ts';
import { MAX_UNREAD, unreadTopics } from '../../forum/reading/catching-up.ts';
import { followsCategory } from '../../forum/reading/following.ts';
import { readPage } from '../../forum/site/pages.ts';
import { listTags, taggedTopics } from '../../forum/tags/tags.ts';
import { announcementArchive, currentAnnouncements } from '../../forum/topics/announcements.ts';
import { latestTopics, topicLink } from '../../forum/topics/summaries.ts';
import { idOf, pageAsked, paramOf, type Routes } from '../context.ts';
import { render } from '../views/render.ts';

export function browsing(routes: Routes): void {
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

  routes.get('/unread', async (ctx) => {
    await render(ctx, 'forum/unread', {
      announcements: await currentAnnouncements(ctx.db, ctx.actor),
      topics: await unreadTopics(ctx.db, ctx.actor, pageAsked(ctx)),
      most: MAX_UNREAD,
    });
  });

  routes.get('/tags', async (ctx) => {
    await render(ctx, 'forum/tags', { tags: withinRange(await listTags(ctx.db, ctx.actor, pageAsked(ctx))) });
  });

  routes.get('/tags/:name', async (ctx) => {
    await render(ctx, 'forum/tag', {
      announcements: await currentAnnouncements(ctx.db, ctx.actor),
      topics: withinRange(await taggedTopics(ctx.db, ctx.actor, paramOf(ctx, 'name'), pageAsked(ctx))),
    });
  });

  routes.get('/announcements', async (ctx) => {
    await render(ctx, 'forum/announcements', {
      archive: withinRange(await announcementArchive(ctx.db, ctx.actor, pageAsked(ctx))),
    });
  });

  routes.get('/pages/:slug', async (ctx) => {
    await render(ctx, 'forum/page', { page: await readPage(ctx.db, ctx.actor.site, paramOf(ctx, 'slug')) });
  });

  routes.get('/log', async (ctx) => {
    await render(ctx, 'forum/log', {
      entries: withinRange(await readPublicLog(ctx.db, ctx.actor.site, pageAsked(ctx))),
    });
  });
}
