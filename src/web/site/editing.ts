import { contributor, isStaff, mayEdit } from '../../forum/access/policy.ts';
import { undoAction } from '../../forum/moderation/undo.ts';
import { viewOf } from '../../forum/posts/display.ts';
import {
  draftOf,
  type Edited,
  editInput,
  editPost,
  revertInput,
  revertPost,
  withdrawable,
  withdrawPost,
} from '../../forum/posts/editing.ts';
import { historyOf } from '../../forum/posts/history.ts';

import { findPost, loadPost } from '../../forum/topics/lookup.ts';
import { presentTopic } from '../../forum/topics/summaries.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../context.ts';
import { commit, form, limit } from '../forms.ts';
import { type Outcome, outcomeOf, referrer } from '../redirects.ts';
import { render } from '../views/render.ts';
import { composer } from './composer.ts';

export function editing(routes: Routes): void {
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

  form(routes, '/p/:id/delete', confirmWithdrawal, (ctx) =>
    commit(ctx, async (trx) => {
      const { action, post } = await withdrawPost(trx, ctx.actor, idOf(ctx));
      const topic = presentTopic(ctx.actor.site, (await loadPost(trx, post.id)).topic);
      return {
        to: topic.state === 'gone' ? topic.category.url : topic.url,
        text: 'Your post is deleted.',
        undo: action.id,
      };
    }),
  );

  // Outside the console, since a member undoes their own deletion here too.
  routes.post('/actions/:id/undo', (ctx) =>
    commit(ctx, async (trx) => {
      const action = await undoAction(trx, ctx.actor, idOf(ctx));
      if (action.state === 'undoing') return { to: `/mod/actions/${action.id}` };
      const home = isStaff(ctx.actor) ? '/mod/log' : '/';
      return { to: referrer(ctx) ?? home, text: 'Undone. Everything is as it was before.' };
    }),
  );
}

function afterEditing(ctx: Ctx, { held, action }: Edited): Outcome {
  const to = `/p/${idOf(ctx)}`;
  if (action) return outcomeOf(action, to);
  return {
    to,
    text: held
      ? 'Your edit is waiting for a moderator. Until then, readers see the earlier text.'
      : 'Your changes are saved.',
  };
}

async function showEditor(ctx: Ctx, extra = {}): Promise<void> {
  const { post, topic, draft } = await draftOf(ctx.db, ctx.actor, idOf(ctx));
  // Having now been shown the newer text, the editor may save over it.
  const overtaken = ctx.refusal?.kind === 'conflict';
  if (overtaken) ctx.input.revision = draft.revision;
  await render(ctx, 'forum/edit', {
    topic: presentTopic(ctx.actor.site, topic),
    postId: post.id,
    opensTopic: draft.title !== null,
    own: post.author_id === ctx.actor.member?.id,
    newer: overtaken ? draft.body : null,
    form: draft,
    ...extra,
  });
}

async function confirmWithdrawal(ctx: Ctx): Promise<void> {
  contributor(ctx.actor);
  const { post, topic } = withdrawable(ctx.actor, await findPost(ctx.db, ctx.actor, idOf(ctx)));
  await render(ctx, 'forum/withdraw', {
    topic: presentTopic(ctx.actor.site, topic),
    post: await viewOf(ctx.db, ctx.actor.site, post.id),
  });
}
