import { crc32, gzipSync } from 'node:zlib';
import type { Ctx, Middleware } from '../context.ts';

/** A response that can be sent many times, hashed once and compressed once. */
export interface Prepared {
  type: string;
  plain: Buffer;
  tag: string;
  gzipped?: Buffer;
}

const WORTH_COMPRESSING = 1024;

export function prepare(type: string, text: string | Buffer): Prepared {
  const plain = Buffer.from(text);
  return { type, plain, tag: `${plain.length.toString(36)}-${crc32(plain).toString(36)}` };
}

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
  response.gzipped ??= gzipSync(response.plain);
  ctx.set('Content-Encoding', 'gzip');
  ctx.body = response.gzipped;
}

/** Gives every text response compression and an answer to conditional requests. */
export const transport: Middleware = async (ctx, next) => {
  await next();
  if (typeof ctx.body === 'string' && ctx.body !== '') send(ctx, prepare(ctx.response.get('Content-Type'), ctx.body));
};
