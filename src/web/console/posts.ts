import type { Trx } from '../../db/connection.ts';
import { branchUnder, deleteBranch, deletePosts } from '../../forum/moderation/bulk.ts';
import { listPosts, postListing, postRows } from '../../forum/moderation/listings.ts';
import { splitBranch, splitInput } from '../../forum/moderation/reshaping.ts';
import { reasonInput } from '../../forum/moderation/sanctions.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { loadPost } from '../../forum/store/lookup.ts';
import { cutoffInput, cutoffOf, filterInput } from '../../forum/store/selection.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { backOf, forecastFor, orBack, phraseFor, requirePhrase } from './confirmation.ts';
import { listing, show } from './layout.ts';

export function posts(routes: Routes): void {
  routes.get(
    '/posts',
    listing('posts', (ctx) => listPosts(ctx.db, ctx.actor, queryOf(ctx, postListing))),
  );

  form(routes, '/posts/confirm', orBack(confirmDeletion), (ctx) => {
    const request = {
      ...bodyOf(ctx, reasonInput),
      ...bodyOf(ctx, cutoffInput),
      filter: bodyOf(ctx, filterInput),
    };
    const back = backOf(ctx, '/mod/posts');
    return commit(ctx, async (trx) => {
      if (request.filter.all) requirePhrase(ctx, phraseFor('posts', request.filter));
      const action = await deletePosts(trx, ctx.actor, request);
      return outcomeOf(
        action,
        action.post_id && back.startsWith('/t/') ? await whatRemains(trx, ctx, action.post_id) : back,
      );
    });
  });

  form(routes, '/posts/:id/branch', showBranch('delete-branch'), (ctx) =>
    commit(ctx, async (trx) => {
      const action = await deleteBranch(trx, ctx.actor, idOf(ctx), {
        ...bodyOf(ctx, reasonInput),
        ...bodyOf(ctx, cutoffInput),
      });
      return outcomeOf(action, await whatRemains(trx, ctx, idOf(ctx)));
    }),
  );

  form(routes, '/posts/:id/split', showBranch('split'), (ctx) =>
    commit(ctx, async (trx) => {
      const { action, topicId } = await splitBranch(trx, ctx.actor, idOf(ctx), bodyOf(ctx, splitInput));
      return outcomeOf(action, `/t/${topicId}`);
    }),
  );
}

/** The nearest page that still exists once a post is deleted. */
async function whatRemains(trx: Trx, ctx: Ctx, postId: number): Promise<string> {
  const { post, topic } = await loadPost(trx, postId);
  if (post.standing === 'placeholder') return `/p/${post.id}`;
  const { url, category } = presentTopic(ctx.actor.site, topic);
  return topic.standing === 'gone' ? category.url : url;
}

async function confirmDeletion(ctx: Ctx): Promise<void> {
  const { filter, forecast, ...rest } = await forecastFor(ctx, 'posts');
  await show(ctx, 'confirm-posts', {
    forecast,
    sample: await postRows(ctx.db, ctx.actor, forecast.sampleIds),
    phrase: phraseFor('posts', filter),
    ...rest,
  });
}

function showBranch(template: string): (ctx: Ctx) => Promise<void> {
  return async (ctx) => {
    const { db, actor } = ctx;
    const cutoff = await cutoffOf(db, 'posts');
    const { post, topic, ids } = await branchUnder(db, actor, idOf(ctx));
    const [root] = await postRows(db, actor, [post.id]);
    await show(ctx, template, { root, size: ids.length, carried: cutoff, form: { categoryId: topic.category_id } });
  };
}
