import { contributor } from '../../forum/access/policy.ts';
import { invalid } from '../../forum/refusal.ts';
import { storageOf } from '../../forum/store/upload-bytes.ts';
import { authorizeImage, imageBytes } from '../../forum/uploads/uploads.ts';
import { msg } from '../../text/messages/message.ts';
import { paramOf, type Routes } from '../http/context.ts';
import { keepForever } from '../http/responses.ts';
import { storeImage } from './composer.ts';

export function uploads(routes: Routes): void {
  routes.get('/uploads/:key.webp', async (ctx) => {
    const key = paramOf(ctx, 'key');
    // Access is checked each time a browser asks whether its copy is still good.
    if ((await authorizeImage(ctx.db, ctx.actor, key)).permanent) keepForever(ctx);
    const still = ctx.query.still !== undefined;
    const tag = `"${key}${still ? '-still' : ''}"`;
    ctx.set('ETag', tag);
    ctx.type = 'image/webp';
    if (ctx.get('If-None-Match').includes(tag)) ctx.status = 304;
    else ctx.body = await imageBytes(storageOf(ctx.db, ctx.forum.config), key, still);
  });

  routes.post('/uploads', async (ctx) => {
    contributor(ctx.actor);
    const url = await storeImage(ctx);
    if (!url) throw invalid('image', msg('image.required'));
    ctx.body = { url };
  });
}
