import { randomUUID } from 'node:crypto';
import { cache } from '../../forum/site/caches.ts';
import { signature } from '../../forum/site/signatures.ts';
import type { Ctx } from './context.ts';
import { GUEST_COOKIE, readCookie, writeCookie } from './cookies.ts';

// Every page of a member has a form, and signing is among its dearest steps.
const ofSessions = cache<string>({ until: 'site', characters: 200_000, sizeOf: (token) => token.length + 100 });

/** A member's token is tied to their session. A guest's is tied to a cookie, so that a guest needs no session row. */
export function csrfToken(ctx: Ctx): string {
  const { member, site } = ctx.actor;
  if (member) {
    const key = ctx.session.externalKey;
    return ofSessions.get(site, key) ?? ofSessions.offer(site, key, `m${signature(site, 'csrf', key)}`);
  }
  const known = readCookie(ctx, GUEST_COOKIE);
  const visitor = known ?? randomUUID();
  if (!known) writeCookie(ctx, GUEST_COOKIE, visitor);
  return `g${signature(site, 'csrf', visitor)}`;
}
