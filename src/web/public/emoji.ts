import { signedIn } from '../../forum/access/actor.ts';
import { emojiStartingWith } from '../../text/markup/emoji.ts';
import type { Routes } from '../http/context.ts';

export function emoji(routes: Routes): void {
  routes.get('/emoji', (ctx) => {
    signedIn(ctx.actor);
    ctx.body = emojiStartingWith(String(ctx.query.q ?? '').slice(0, 60));
  });
}
