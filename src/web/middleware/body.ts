import { parse as parseForm } from 'node:querystring';
import type { Next } from 'koa';
import getRawBody from 'raw-body';
import { msg } from '../../text/messages/message.ts';
import { hasFileAsBody } from '../http/arriving.ts';
import { type Ctx, isApi, type Middleware } from '../http/context.ts';
import { MAX_BODY_BYTES, MAX_FIELDS, MOST_DROPPED, readMultipart, tooLarge, unreadable } from './multipart.ts';

/** Reads the body before anything can fail, so that every error page can give the member their text back. */
export const body: Middleware = (ctx, next) => {
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return next();
  return hasFileAsBody(ctx) ? aroundFile(ctx, next) : afterFields(ctx, next);
};

async function afterFields(ctx: Ctx, next: Next): Promise<void> {
  try {
    ctx.input = ctx.is('multipart') ? await readMultipart(ctx) : parseText(ctx, await readText(ctx));
  } catch (error) {
    ctx.set('Connection', 'close');
    throw error;
  }
  await next();
}

async function aroundFile(ctx: Ctx, next: Next): Promise<void> {
  // Not in the address, which proxies log.
  ctx.input = { _csrf: ctx.get('Folkmoot-Token') };
  try {
    await next();
  } finally {
    dropRest(ctx);
  }
}

/** A browser reads no answer until it has sent everything. */
function dropRest({ req }: Ctx): void {
  let dropped = 0;
  req.on('data', (piece: Buffer) => {
    dropped += piece.length;
    if (dropped > MOST_DROPPED) req.destroy();
  });
  req.resume();
}

async function readText(ctx: Ctx): Promise<string> {
  try {
    return await getRawBody(ctx.req, { limit: MAX_BODY_BYTES, length: ctx.request.length, encoding: 'utf8' });
  } catch (error) {
    throw (error as { status?: number }).status === 413 ? tooLarge(MAX_BODY_BYTES) : unreadable(msg('request.cutOff'));
  }
}

function parseText(ctx: Ctx, text: string): Record<string, unknown> {
  if (!isApi(ctx)) return { ...parseForm(text, '&', '=', { maxKeys: MAX_FIELDS }) };
  let value: unknown;
  try {
    value = text ? JSON.parse(text) : {};
  } catch {
    throw unreadable(msg('request.notJson'));
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw unreadable(msg('request.notObject'));
  return value as Record<string, unknown>;
}
