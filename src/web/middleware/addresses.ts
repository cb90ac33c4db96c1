import { isOutage } from '../../db/errors.ts';
import { isBlocked, noteAddress } from '../../forum/accounts/addresses.ts';
import type { Middleware } from '../http/context.ts';
import { isApi } from '../http/context.ts';

/** Marks an actor whose address is blocked, and keeps the address of a member who has just signed in or written. */
export const addresses: Middleware = async (ctx, next) => {
  const { site, member } = ctx.actor;
  if (site.blocks.length > 0 && isBlocked(site, ctx.ip)) ctx.actor.blocked = true;
  await next();
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return;
  const memberId = (isApi(ctx) ? undefined : ctx.session?.memberId) ?? member?.id;
  if (!memberId) return;
  // The request itself has succeeded, and must not be answered as if it had failed.
  await noteAddress(ctx.db, site, memberId, ctx.ip).catch((error: unknown) => {
    if (!isOutage(error)) throw error;
  });
};
