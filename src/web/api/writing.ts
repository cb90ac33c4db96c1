import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { type Actor, refreshed, signedIn } from '../../forum/access/actor.ts';
import { acceptRules } from '../../forum/accounts/registration.ts';
import { createCategory, newCategoryInput } from '../../forum/admin/categories.ts';
import { blankable, id } from '../../forum/fields.ts';
import { deletePosts } from '../../forum/moderation/bulk.ts';
import { reasonInput } from '../../forum/moderation/sanctions.ts';
import { presentCategory } from '../../forum/reading/categories.ts';
import { viewOf, viewOfNew } from '../../forum/reading/posts.ts';
import { found } from '../../forum/refusal.ts';
import { appeal, appealInput } from '../../forum/review/appeals.ts';
import { findPost } from '../../forum/store/lookup.ts';
import { filterInput } from '../../forum/store/selection.ts';
import { setAnswer } from '../../forum/writing/answers.ts';
import { setBookmark } from '../../forum/writing/bookmarks.ts';
import { editInput, editPost } from '../../forum/writing/editing.ts';
import { setLike } from '../../forum/writing/likes.ts';
import { startTopic, topicInput } from '../../forum/writing/posting.ts';
import { replyInput, replyInTopic, screenReply } from '../../forum/writing/replying.ts';
import { reportInput, reportPost } from '../../forum/writing/reports.ts';
import { withdrawPost } from '../../forum/writing/withdrawing.ts';
import { idOf } from '../http/context.ts';
import { transactFor } from '../http/forms.ts';
import { type Endpoint, endpoint, write } from './endpoint.ts';
import { topicWithId } from './reading.ts';
import * as shapes from './shapes.ts';

const likes = z.object({ likeCount: z.int() });

/** A `put` that turns something about a post on, and a `delete` that turns it off. */
function switching(
  path: string,
  summaries: [on: string, off: string],
  set: (trx: Trx, actor: Actor, postId: number, on: boolean) => Promise<unknown>,
): Endpoint[] {
  return [true, false].map((on) =>
    write(
      on ? 'put' : 'delete',
      path,
      { summary: summaries[on ? 0 : 1], output: z.object({ on: z.boolean() }) },
      async (trx, ctx) => {
        await set(trx, ctx.actor, idOf(ctx), on);
        return { on };
      },
    ),
  );
}

export const writing: Endpoint[] = [
  write(
    'post',
    '/categories',
    { summary: 'Create a category', input: newCategoryInput, output: shapes.category, status: 201 },
    async (trx, { actor }, input) => {
      const id = await createCategory(trx, actor, input);
      const { site } = await refreshed(trx, actor);
      return { ...presentCategory(site, found(site.categories.get(id))), topicCount: 0, postCount: 0 };
    },
  ),

  write(
    'post',
    '/topics',
    {
      summary: 'Start a topic or an announcement',
      input: topicInput,
      output: shapes.wholeTopic,
      status: 201,
      limit: 'post',
    },
    async (trx, { actor }, input) => topicWithId(trx, actor, (await startTopic(trx, actor, input)).topic.id),
  ),

  endpoint(
    'post',
    '/topics/:id/posts',
    {
      summary: 'Reply, by default to the opening post',
      input: replyInput.extend({ parentId: blankable(id) }),
      output: shapes.post,
      status: 201,
      limit: 'post',
    },
    async (ctx, input) => {
      const [topicId, text] = [idOf(ctx), screenReply(ctx.actor, input)];
      const { post } = await transactFor(ctx, (trx) => replyInTopic(trx, ctx.actor, topicId, text, input.parentId));
      return viewOfNew(ctx.actor, post, signedIn(ctx.actor));
    },
  ),

  write(
    'patch',
    '/posts/:id',
    {
      summary: 'Edit a post',
      input: editInput,
      output: shapes.post.extend({ editWaiting: z.boolean() }),
      limit: 'post',
    },
    async (trx, ctx, input) => {
      const { held } = await editPost(trx, ctx.actor, idOf(ctx), input);
      return { ...(await viewOf(trx, ctx.actor, idOf(ctx))), editWaiting: held };
    },
  ),

  write(
    'delete',
    '/posts/:id',
    {
      summary: 'Delete a post, as its author or a moderator',
      input: reasonInput,
      output: shapes.post.extend({ actionId: z.int() }),
      limit: 'post',
    },
    async (trx, ctx, { reason }) => {
      const { actor } = ctx;
      const { post } = await findPost(trx, actor, idOf(ctx));
      const action =
        post.author_id === actor.member?.id
          ? (await withdrawPost(trx, actor, post.id)).action
          : await deletePosts(trx, actor, { filter: filterInput.parse({ ids: [post.id] }), reason });
      return { ...(await viewOf(trx, actor, post.id)), actionId: action.id };
    },
  ),

  write('put', '/posts/:id/like', { summary: 'Like a post', output: likes }, async (trx, ctx) => ({
    likeCount: await setLike(trx, ctx.actor, idOf(ctx), true),
  })),

  write('delete', '/posts/:id/like', { summary: 'Take a like back', output: likes }, async (trx, ctx) => ({
    likeCount: await setLike(trx, ctx.actor, idOf(ctx), false),
  })),

  ...switching('/posts/:id/bookmark', ['Bookmark a post', 'Remove a bookmark'], setBookmark),
  ...switching('/posts/:id/answer', ['Accept a reply as the answer', 'Take back an accepted answer'], setAnswer),

  write(
    'post',
    '/posts/:id/reports',
    { summary: 'Report a post', input: reportInput, output: shapes.created, status: 201, limit: 'report' },
    async (trx, ctx, input) => ({ id: await reportPost(trx, ctx.actor, idOf(ctx), input) }),
  ),

  write(
    'post',
    '/me/rules-acceptance',
    { summary: 'Accept the forum’s rules', output: z.object({ accepted: z.boolean() }) },
    async (trx, { actor }) => {
      await acceptRules(trx, actor);
      return { accepted: true };
    },
  ),

  write(
    'post',
    '/me/notices/:id/appeal',
    { summary: 'Appeal against an action', input: appealInput, output: shapes.created, status: 201 },
    async (trx, ctx, input) => ({ id: await appeal(trx, ctx.actor, idOf(ctx), input) }),
  ),
];
