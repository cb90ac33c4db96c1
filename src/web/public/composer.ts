import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import type { PostRow } from '../../db/rows.ts';
import { signedIn } from '../../forum/access/actor.ts';
import { contributor } from '../../forum/access/policy.ts';
import { blankable, id, optionalProse } from '../../forum/fields.ts';
import { renderText } from '../../forum/reading/posts.ts';
import { checkMarkup } from '../../forum/store/screening.ts';
import { linkTo } from '../../forum/uploads/files.ts';
import { storeUpload } from '../../forum/uploads/uploads.ts';
import { MAX_BODY } from '../../forum/writing/posting.ts';
import { referentsOfDraft } from '../../forum/writing/referring.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { wayBack } from '../http/angles.ts';
import { receiveSpooled } from '../http/arriving.ts';
import { bodyOf, type Ctx, type Handler, idOf, type Routes } from '../http/context.ts';
import { form, limit, uploadedImage } from '../http/forms.ts';
import type { Outcome } from '../http/redirects.ts';

/** A form that writes a post or a private message: it can also take uploads and show a preview, all without JavaScript. */
export function composer(
  routes: Routes,
  path: string,
  show: (ctx: Ctx, extra?: object) => unknown,
  submit: Handler,
): void {
  form(
    routes,
    path,
    (ctx) => show(ctx),
    async (ctx) => {
      signedIn(ctx.actor);
      ctx.received = { ...ctx.input };
      // Uploads go into the text first, so that they survive a refusal along with the rest.
      const image = await storeImage(ctx);
      if (image) addToBody(ctx, `![${ctx.actor.language.word(msg('composer.image'))}](${image})`);
      const file = await receiveSpooled(ctx);
      if (file) addToBody(ctx, linkTo(file));
      if (ctx.input.preview) return show(ctx, { form: ctx.input, preview: await previewOf(ctx) });
      await limit(ctx, 'post');
      return submit(ctx);
    },
  );
}

function addToBody({ input }: Ctx, markdown: string): void {
  input.body = `${String(input.body ?? '').trimEnd()}\n\n${markdown}`.trimStart();
}

/** Stores the request's image, if it has one, and returns its address within the forum. */
export async function storeImage(ctx: Ctx): Promise<string | null> {
  if (ctx.upload) contributor(ctx.actor);
  const image = await uploadedImage(ctx, 'post', 'image');
  return image && `/uploads/${await transact(ctx.db, (trx) => storeUpload(trx, ctx.actor, image))}.webp`;
}

/** `postId` is the post that is being edited, and `parentId` the one that is being answered. */
const previewInput = z.object({
  body: optionalProse(msg('noun.text'), MAX_BODY),
  postId: blankable(id),
  parentId: blankable(id),
});

export async function previewOf(ctx: Ctx): Promise<string> {
  contributor(ctx.actor);
  const { body, ...posts } = bodyOf(ctx, previewInput);
  // The forms that edit and reply name their post in their address.
  if (ctx.path.startsWith('/p/')) posts[/\/edit\/?$/.test(ctx.path) ? 'postId' : 'parentId'] = idOf(ctx);
  return renderText(ctx.actor, body, 'markdown', await referentsOfDraft(ctx.db, ctx.actor, checkMarkup(body), posts));
}

export function afterPosting(ctx: Ctx, post: PostRow, posted: Message): Outcome {
  return {
    to: wayBack(ctx, post.id).back,
    text: post.held ? msg('post.held') : posted,
  };
}
