import Koa from 'koa';
import type { Logger } from 'pino';
import type { Forum } from '../forum/site/forum.ts';
import { apiRoutes } from './api/routes.ts';
import { consoleRoutes } from './console/routes.ts';
import type { Middleware } from './http/context.ts';
import { addresses } from './middleware/addresses.ts';
import { arrival } from './middleware/arrival.ts';
import { assets } from './middleware/assets.ts';
import { body } from './middleware/body.ts';
import { failures } from './middleware/failures.ts';
import { forgery } from './middleware/forgery.ts';
import { identity } from './middleware/identity.ts';
import { pageCache } from './middleware/page-cache.ts';
import { transport } from './middleware/transport.ts';
import { publicRoutes } from './public/routes.ts';

export const routers = [publicRoutes, consoleRoutes, apiRoutes];

export function createApp(forum: Forum, log: Logger): Koa {
  // Only the entry that the nearest trusted proxy added counts. A client can write any before it.
  const app = new Koa({ proxy: forum.config.proxies > 0, maxIpsCount: forum.config.proxies });
  Object.assign(app.context, { forum, db: forum.db, log });
  app.on('error', (error: unknown) => log.warn({ err: error }, 'response failed'));

  const chain: Middleware[] = [
    arrival,
    transport,
    failures,
    assets,
    pageCache,
    body,
    identity(app, forum),
    forgery,
    addresses,
  ];
  for (const middleware of chain) app.use(middleware as Koa.Middleware);
  // A router tries every one of its patterns, so each gets only the paths under its prefix.
  const areas = routers.map((router) => ({
    prefix: router.opts.prefix ?? '',
    route: router.routes() as Koa.Middleware,
  }));
  app.use((ctx, next) => areas.findLast(({ prefix }) => ctx.path.startsWith(prefix))?.route(ctx, next));
  return app;
}
