import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { packagePath } from '../../../config/root.ts';
import type { Ctx, Middleware } from '../context.ts';
import { fragment, type Prepared, prepare, send } from './transport.ts';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const files = new Map<string, Prepared>();

/** Each built asset's address, which carries a hash of its content. */
export const assetPaths: Record<string, string> = {};

for (const name of readdirSync(packagePath('dist/assets'))) {
  const file = prepare(
    TYPES[extname(name)] ?? 'application/octet-stream',
    fragment(readFileSync(packagePath(`dist/assets/${name}`))),
  );
  files.set(name, file);
  assetPaths[name] = `/assets/${file.tag}/${name}`;
}

export function keepForever(ctx: Ctx): void {
  ctx.set('Cache-Control', 'public, max-age=31536000, immutable');
}

export const assets: Middleware = (ctx, next) => {
  const name = ctx.path.startsWith('/assets/') ? ctx.path.slice(ctx.path.lastIndexOf('/') + 1) : '';
  const file = files.get(name);
  if (!file || ctx.method === 'POST') return next();
  // A page from before an upgrade gets today's file, but must not keep it under the old address.
  if (assetPaths[name] === ctx.path) keepForever(ctx);
  ctx.status = 200;
  send(ctx, file);
};
