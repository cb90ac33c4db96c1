import type { Middleware } from '../http/context.ts';
import { fragment, prepare } from '../http/prepared.ts';
import { send } from '../http/responses.ts';
/** Gives every text response compression and an answer to conditional requests. */
export const transport: Middleware = async (ctx, next) => {
  await next();
  // A failure may since have put another body in the prepared one's place.
  if (ctx.prepared && ctx.prepared.plain === ctx.body) send(ctx, ctx.prepared);
  else if (typeof ctx.body === 'string' && ctx.body !== '')
    send(ctx, prepare(ctx.response.get('Content-Type'), fragment(ctx.body)));
};
