import type { Ctx } from './context.ts';
import type { Prepared } from './prepared.ts';
import { gzip } from './prepared.ts';

const WORTH_COMPRESSING = 1024;

export function send(ctx: Ctx, response: Prepared): void {
  ctx.set('Content-Type', response.type);
  ctx.set('Vary', 'Accept-Encoding');
  if (ctx.status === 200 && ctx.method !== 'POST') {
    ctx.set('ETag', `W/"${response.tag}"`);
    if (ctx.headers['if-none-match']?.includes(`"${response.tag}"`)) {
      ctx.status = 304;
      return;
    }
  }
  if (response.plain.length < WORTH_COMPRESSING || !ctx.headers['accept-encoding'] || !ctx.acceptsEncodings('gzip')) {
    ctx.body = response.plain;
    return;
  }
  response.gzipped ??= gzip(response);
  ctx.set('Content-Encoding', 'gzip');
  ctx.body = response.gzipped;
}

export function keepForever(ctx: Ctx): void {
  ctx.set('Cache-Control', 'public, max-age=31536000, immutable');
}
