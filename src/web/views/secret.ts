import { randomUUID } from 'node:crypto';
import type { Trx } from '../../db/connection.ts';
import type { Message } from '../../text/messages/message.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx } from '../http/context.ts';
import { transactOnce } from '../http/forms.ts';
import { conclude } from '../http/redirects.ts';
import { render } from './render.ts';

interface About {
  heading: Message;
  explanation: Message;
  back: string;
}

/**
 * Makes a secret and answers the POST itself: to redirect, we would have to store the secret somewhere in the clear.
 * A reload therefore sends the form again, and gets a message instead of a second secret.
 */
export async function showSecret(ctx: Ctx, about: About, make: (trx: Trx) => Promise<string>): Promise<void> {
  const attempt = randomUUID();
  let secret = '';
  const committed = await transactOnce(ctx, async (trx) => {
    secret = await make(trx);
    return attempt;
  });
  if (committed !== attempt) return conclude(ctx, { to: about.back, text: msg('secret.shownAlready') });
  ctx.set('Cache-Control', 'no-store');
  await render(ctx, 'forum/settings/secret', { ...about, secret });
}
