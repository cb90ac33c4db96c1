import { mayEdit } from '../../forum/access/policy.ts';
import { historyOf } from '../../forum/reading/history.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import {
  type Edited,
  editableTextOf,
  editInput,
  editPost,
  revertInput,
  revertPost,
} from '../../forum/writing/editing.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, limit } from '../http/forms.ts';
import { type Outcome, outcomeOf } from '../http/redirects.ts';
import { render } from '../views/render.ts';
import { composer } from './composer.ts';

export function edits(routes: Routes): void {
  composer(routes, '/p/:id/edit', showEditor, (ctx) => {
    const input = bodyOf(ctx, editInput);
    return commit(ctx, async (trx) => afterEditing(ctx, await editPost(trx, ctx.actor, idOf(ctx), input)));
  });

  routes.get('/p/:id/history', async (ctx) => {
    const { post, topic, revisions } = await historyOf(ctx.db, ctx.actor, idOf(ctx), pageAsked(ctx));
    await render(ctx, 'forum/history', {
      topic: presentTopic(ctx.actor.site, topic),
      postId: post.id,
      revisions,
      mayRevert: mayEdit(ctx.actor, topic, post),
    });
  });

  routes.post('/p/:id/revert', async (ctx) => {
    await limit(ctx, 'post');
    const input = bodyOf(ctx, revertInput);
    await commit(ctx, async (trx) => afterEditing(ctx, await revertPost(trx, ctx.actor, idOf(ctx), input)));
  });
}

function afterEditing(ctx: Ctx, { held, action }: Edited): Outcome {
  const to = `/p/${idOf(ctx)}`;
  if (action) return outcomeOf(action, to);
  return {
    to,
    text: held ? msg('edit.held') : msg('edit.saved'),
  };
}

async function showEditor(ctx: Ctx, extra = {}): Promise<void> {
  const { post, topic, text } = await editableTextOf(ctx.db, ctx.actor, idOf(ctx));
  // Having now been shown the newer text, the editor may save over it.
  const overtaken = ctx.refusal?.kind === 'conflict';
  if (overtaken) ctx.input.revision = text.revision;
  await render(ctx, 'forum/edit', {
    topic: presentTopic(ctx.actor.site, topic),
    postId: post.id,
    opensTopic: text.title !== null,
    own: post.author_id === ctx.actor.member?.id,
    newer: overtaken ? text.body : null,
    form: text,
    ...extra,
  });
}
