import { randomUUID } from 'node:crypto';
import { signature } from '../../forum/site/signatures.ts';
import type { Ctx } from './context.ts';
import { GUEST_COOKIE, readCookie, writeCookie } from './cookies.ts';

/** A member's token is tied to their session. A guest's is tied to a cookie, so that a guest needs no session row. */
export function csrfToken(ctx: Ctx): string {
  const { member, site } = ctx.actor;
  if (member) return `m${signature(site, 'csrf', ctx.session.externalKey)}`;
  const known = readCookie(ctx, GUEST_COOKIE);
  const visitor = known ?? randomUUID();
  if (!known) writeCookie(ctx, GUEST_COOKIE, visitor);
  return `g${signature(site, 'csrf', visitor)}`;
}
