import { mayEdit } from '../../forum/access/policy.ts';
import { historyOf } from '../../forum/reading/history.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { findPostForUpdate } from '../../forum/store/lookup.ts';
import type { EditableText } from '../../forum/writing/editing.ts';
import {
  type Edited,
  editableTextOf,
  editInput,
  editPost,
  revertInput,
  revertPost,
} from '../../forum/writing/editing.ts';
import { msg } from '../../text/messages/message.ts';
import { wayBack } from '../http/angles.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, limit } from '../http/forms.ts';
import { pollValuesOf, withPollFields } from '../http/poll-fields.ts';
import { type Outcome, outcomeOf } from '../http/redirects.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, Overtaken, withSeen } from '../http/stale.ts';
import { render } from '../views/render.ts';
import { composer } from './composer.ts';

const editForm = withPollFields(editInput);

export function edits(routes: Routes): void {
  composer(routes, '/p/:id/edit', showEditor, (ctx) =>
    commit(ctx, async (trx) => {
      await findPostForUpdate(trx, ctx.actor, idOf(ctx), { orOpening: true });
      const { text } = await editableTextOf(trx, ctx.actor, idOf(ctx));
      const input = mergedBodyOf(ctx, editForm, valuesOf(ctx, text), msg('edit.conflict'));
      return afterEditing(ctx, await editPost(trx, ctx.actor, idOf(ctx), input));
    }),
  );

  routes.get('/p/:id/history', async (ctx) => {
    const { post, topic, revisions } = await historyOf(ctx.db, ctx.actor, idOf(ctx), pageAsked(ctx));
    await render(ctx, 'forum/history', {
      topic: presentTopic(ctx.actor.site, topic),
      postId: post.id,
      revisions,
      shown: post.revision,
      mayRevert: mayEdit(ctx.actor, topic, post),
    });
  });

  routes.post('/p/:id/revert', async (ctx) => {
    await limit(ctx, 'post');
    const input = bodyOf(ctx, revertInput);
    await commit(ctx, async (trx) => afterEditing(ctx, await revertPost(trx, ctx.actor, idOf(ctx), input)));
  });
}

/** Nobody types in the revision, so the merge moves it on with whatever else is newer. */
function valuesOf({ actor }: Ctx, { title, tags, body, poll, revision }: EditableText): FormValues {
  const opens = title !== null;
  return { body, revision, ...(opens && { title, tags }), ...((opens || poll) && pollValuesOf(actor, poll)) };
}

function afterEditing(ctx: Ctx, { held, action }: Edited): Outcome {
  const to = wayBack(ctx, idOf(ctx)).back;
  if (action) return outcomeOf(action, to);
  return {
    to,
    text: held ? msg('edit.held') : msg('edit.saved'),
  };
}

async function showEditor(ctx: Ctx, extra = {}): Promise<void> {
  const { post, topic, text } = await editableTextOf(ctx.db, ctx.actor, idOf(ctx));
  // A form or a draft without `_seen` is refused by its revision alone. It then comes back as any other would.
  if (ctx.refusal?.kind === 'conflict' && !(ctx.refusal instanceof Overtaken)) {
    const { _seen } = withSeen(valuesOf(ctx, text));
    const newer = {
      body: text.body,
      ...(text.title !== null && text.title !== ctx.input.title && { title: text.title }),
    };
    ctx.refusal = new Overtaken(ctx.refusal.detail, { ...ctx.input, revision: text.revision, _seen }, newer);
  }
  await render(ctx, 'forum/edit', {
    topic: presentTopic(ctx.actor.site, topic),
    ...wayBack(ctx, post.id),
    opensTopic: text.title !== null,
    own: post.author_id === ctx.actor.member?.id,
    hasPoll: text.poll !== undefined,
    form: withSeen(valuesOf(ctx, text)),
    ...extra,
  });
}
