import { forbidden, Refusal } from '../../forum/refusal.ts';
import { sameSecret } from '../../forum/site/signatures.ts';
import { absoluteUrl } from '../../forum/site/site.ts';
import { msg } from '../../text/messages/message.ts';
import { type Ctx, isApi, type Middleware } from '../http/context.ts';
import { GUEST_COOKIE, readCookie } from '../http/cookies.ts';
import { csrfToken } from '../http/csrf.ts';

export function isFromHere(ctx: Ctx): boolean {
  const { address, addressGiven } = ctx.forum.config;
  const origin = ctx.get('Origin');
  // Without PUBLIC_URL, localhost and 127.0.0.1 are equally right.
  return !origin || origin === address.origin || (!addressGiven && origin === `http://${ctx.get('Host')}`);
}

export const forgery: Middleware = (ctx, next) => {
  if (ctx.method === 'GET' || ctx.method === 'HEAD' || isApi(ctx)) return next();
  // A mail program posts to an unsubscribe link, whose signature is its authority.
  if (ctx.path.startsWith('/unsubscribe/')) return next();
  const home = absoluteUrl(ctx.actor.site, '/');
  if (!isFromHere(ctx)) {
    throw forbidden(msg('request.wrongOrigin', { home, origin: ctx.get('Origin').slice(0, 100) }));
  }
  const token = ctx.input._csrf;
  if (!ctx.actor.member && String(token).startsWith('m')) throw new Refusal('signed-out', msg('signIn.expired'));
  if (!ctx.actor.member && !readCookie(ctx, GUEST_COOKIE)) {
    throw forbidden(msg('request.noCookie', { home }));
  }
  if (!sameSecret(token, csrfToken(ctx))) throw forbidden(msg('request.staleForm'));
  return next();
};
