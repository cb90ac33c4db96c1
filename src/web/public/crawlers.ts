// For programs that read the site: feed readers, search engines, health checks and the browser itself.

import { confirmWritable } from '../../db/health.ts';
import { type Feed, postsFeed, sitemapPart, sitemapParts, topicsFeed } from '../../forum/reading/syndication.ts';
import { missing } from '../../forum/refusal.ts';
import { absoluteUrl } from '../../forum/site/site.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { type Ctx, idOf, pageAsked, paramOf, type Routes } from '../http/context.ts';
import { keepForever } from '../http/responses.ts';
import { templates } from '../views/environment.ts';
import { themeCss } from '../views/theme.ts';

const NOT_FOR_CRAWLERS = ['/mod', '/api/', '/search', '/login', '/register', '/new', '/p/*/', '/*?view='];

export function crawlers(routes: Routes): void {
  routes.get('/feed.atom', async (ctx) => sendFeed(ctx, await topicsFeed(ctx.db, ctx.actor.site)));
  routes.get('/c/:id/feed.atom', async (ctx) => sendFeed(ctx, await topicsFeed(ctx.db, ctx.actor.site, idOf(ctx))));
  routes.get('/t/:id/feed.atom', async (ctx) => sendFeed(ctx, await postsFeed(ctx.db, ctx.actor.site, idOf(ctx))));

  routes.get('/sitemap.xml', async (ctx) => {
    const parts = await sitemapParts(ctx.db);
    if (pageAsked(ctx) > parts) throw missing();
    const listing =
      parts > 1 && !ctx.query.page
        ? { parts }
        : { locations: await sitemapPart(ctx.db, ctx.actor.site, pageAsked(ctx)) };
    sendXml(ctx, 'application/xml', 'sitemap', listing);
  });

  routes.get('/robots.txt', (ctx) => {
    const barred = NOT_FOR_CRAWLERS.map((path) => `Disallow: ${ctx.forum.config.address.base}${path}\n`);
    ctx.body = `User-agent: *\n${barred.join('')}\nSitemap: ${absoluteUrl(ctx.actor.site, '/sitemap.xml')}\n`;
  });

  // Every request reads the site's version, so getting here shows that the database answers.
  routes.get('/healthz', async (ctx) => {
    await confirmWritable(ctx.db);
    ctx.body = { status: 'ok' };
  });

  routes.get('/theme/:colour.css', (ctx) => {
    if (!/^[0-9a-f]{6}$/i.test(paramOf(ctx, 'colour'))) throw missing();
    keepForever(ctx);
    ctx.type = 'css';
    ctx.body = themeCss(`#${paramOf(ctx, 'colour')}`);
  });
}

function sendFeed(ctx: Ctx, feed: Feed): void {
  sendXml(ctx, 'application/atom+xml', 'feed', { ...feed, path: ctx.path });
}

function sendXml(ctx: Ctx, type: string, template: string, data: object): void {
  const { language } = ctx.actor;
  const xml = templates.render(`xml/${template}.njk`, {
    ...wordAll(language, data),
    language,
    root: absoluteUrl(ctx.actor.site, ''),
  });
  ctx.type = `${type}; charset=utf-8`;
  // XML cannot hold these characters at all, and one of them would spoil the whole document.
  ctx.body = xml.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '');
}
