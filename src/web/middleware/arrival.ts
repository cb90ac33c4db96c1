import { randomUUID } from 'node:crypto';
import { guest } from '../../forum/access/actor.ts';
import type { Middleware } from '../http/context.ts';

const SECURITY_HEADERS = Object.entries({
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  // Browsers must revalidate and proxies must not store, so nobody gets a stale page or someone else's.
  'Cache-Control': 'private, no-cache',
});

/** These paths end in a secret. */
const SECRET_PATH = /^(.*?\/(?:setup|join|reset|verify|unsubscribe)\/).*/i;

/** What every request gets: an id, a place within the sub-path, the security headers, and a line in the log. */
export const arrival: Middleware = async (ctx, next) => {
  const started = performance.now();
  const { origin, base } = ctx.forum.config.address;
  ctx.requestId = randomUUID();
  ctx.actor = guest(ctx.forum.lastKnownSite());
  ctx.input = {};
  // A proxy may pass the sub-path on or take it off.
  if (base && (ctx.path === base || ctx.path.startsWith(`${base}/`))) ctx.path = ctx.path.slice(base.length) || '/';

  for (const [name, value] of SECURITY_HEADERS) ctx.res.setHeader(name, value);
  ctx.res.setHeader('X-Request-Id', ctx.requestId);
  if (origin.startsWith('https:')) {
    ctx.res.setHeader('Strict-Transport-Security', 'max-age=15552000');
    // TLS ends at the proxy. The browser, not this hop, decides whether a Secure cookie travels.
    ctx.cookies.secure = true;
  }

  await next();
  const path = ctx.path.replace(SECRET_PATH, '$1…');
  const ms = Math.round(performance.now() - started);
  ctx.log.info(
    { id: ctx.requestId, method: ctx.method, path, status: ctx.status, ms, member: ctx.actor.member?.id },
    'request',
  );
};
