import type { Middleware } from '../http/context.ts';
import { keepForever, send } from '../http/responses.ts';
import { assetsIn } from '../views/assets.ts';

export const assets: Middleware = (ctx, next) => {
  const name = ctx.path.startsWith('/assets/') ? ctx.path.slice(ctx.path.lastIndexOf('/') + 1) : '';
  const { files, paths } = assetsIn(ctx.actor.language);
  const file = files.get(name);
  if (!file || ctx.method === 'POST') return next();
  // A page from before an upgrade gets today's file, but must not keep it under the old address.
  if (paths[name] === ctx.path) keepForever(ctx);
  ctx.status = 200;
  send(ctx, file);
};
