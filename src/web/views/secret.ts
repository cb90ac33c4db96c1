import type { Message } from '../../text/messages/message.ts';
import type { Ctx } from '../http/context.ts';
import { render } from './render.ts';
/** Answers the POST itself: to redirect, we would have to store the secret somewhere in the clear. */
export function showSecret(
  ctx: Ctx,
  heading: Message,
  explanation: Message,
  secret: string,
  back: string,
): Promise<void> {
  ctx.set('Cache-Control', 'no-store');
  return render(ctx, 'forum/settings/secret', { heading, explanation, secret, back });
}
