import { contributor } from '../../forum/access/policy.ts';
import { mapPage } from '../../forum/paging.ts';
import { parse } from '../../forum/refusal.ts';
import { deleteFile } from '../../forum/uploads/deleting.ts';
import { bytesUsed, fileInput, findFile, findOwnFile, linkTo, listOwnFiles } from '../../forum/uploads/files.ts';
import { msg } from '../../text/messages/message.ts';
import { sizeMessage } from '../../text/sizes.ts';
import { receiveBody } from '../http/arriving.ts';
import { type Ctx, pageAsked, paramOf, type Routes } from '../http/context.ts';
import { sendFile } from '../http/downloads.ts';
import { commit, form, limit } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function files(routes: Routes): void {
  routes.get('/files/:key', async (ctx) => sendFile(ctx, await findFile(ctx.db, ctx.actor, paramOf(ctx, 'key'))));

  routes.post('/files', async (ctx) => {
    contributor(ctx.actor);
    const { name } = parse(fileInput, ctx.query);
    await limit(ctx, 'upload');
    ctx.body = { link: linkTo(await receiveBody(ctx, name)) };
  });

  routes.get('/settings/files', async (ctx) => {
    const { db, actor } = ctx;
    const list = mapPage(await listOwnFiles(db, actor, pageAsked(ctx)), (file) => ({
      ...file,
      size: sizeMessage(file.size),
    }));
    await render(ctx, 'forum/settings/files', { list, used: sizeMessage(await bytesUsed(db, actor)) });
  });

  form(routes, '/settings/files/:key/delete', confirmDeletion, (ctx) =>
    commit(ctx, async (trx) => {
      await deleteFile(trx, ctx.actor, paramOf(ctx, 'key'));
      return { to: '/settings/files', text: msg('file.deleted') };
    }),
  );
}

async function confirmDeletion(ctx: Ctx): Promise<void> {
  contributor(ctx.actor);
  await render(ctx, 'forum/settings/delete-file', { file: await findOwnFile(ctx.db, ctx.actor, paramOf(ctx, 'key')) });
}
