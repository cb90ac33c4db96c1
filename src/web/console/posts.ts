import { branchUnder, deleteBranch, deletePosts } from '../../forum/moderation/bulk.ts';
import { branchLockInput, setBranchLock } from '../../forum/moderation/calming.ts';
import { listPosts, postListing, postRows } from '../../forum/moderation/listings.ts';
import { splitBranch, splitInput } from '../../forum/moderation/reshaping.ts';
import { reasonInput } from '../../forum/moderation/sanctions.ts';
import { restore } from '../../forum/moderation/trash.ts';
import { whatRemains } from '../../forum/reading/locating.ts';
import { parse } from '../../forum/refusal.ts';
import { settle, verdictInput } from '../../forum/review/verdicts.ts';
import { loadPost } from '../../forum/store/lookup.ts';
import { cutoffInput, cutoffOf, filterInput } from '../../forum/store/selection.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { backOf, destinations, forecastFor, orBack, phraseFor, requirePhrase } from './confirmation.ts';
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
        action.post_id && back.startsWith('/t/') ? await whatRemains(trx, ctx.actor, action.post_id) : back,
      );
    });
  });

  form(routes, '/posts/:id/branch', showBranch('delete-branch'), (ctx) =>
    commit(ctx, async (trx) => {
      const action = await deleteBranch(trx, ctx.actor, idOf(ctx), {
        ...bodyOf(ctx, reasonInput),
        ...bodyOf(ctx, cutoffInput),
      });
      return outcomeOf(action, await whatRemains(trx, ctx.actor, idOf(ctx)));
    }),
  );

  form(routes, '/posts/:id/split', showBranch('split'), (ctx) =>
    commit(ctx, async (trx) => {
      const { action, topicId } = await splitBranch(trx, ctx.actor, idOf(ctx), bodyOf(ctx, splitInput));
      return outcomeOf(action, `/t/${topicId}`);
    }),
  );

  form(routes, '/posts/:id/lock', showBranch('lock-branch'), (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await setBranchLock(trx, ctx.actor, idOf(ctx), bodyOf(ctx, branchLockInput)), `/p/${idOf(ctx)}`),
    ),
  );

  // The buttons under a post in its thread. They share one form, so their addresses say which post is meant.
  routes.post('/posts/:id/verdict', (ctx) =>
    commit(ctx, async (trx) => {
      const input = parse(verdictInput, { verdict: ctx.input.verdict, shownAt: ctx.query.shownAt, ids: [idOf(ctx)] });
      return outcomeOf((await settle(trx, ctx.actor, input)).action, await whatRemains(trx, ctx.actor, idOf(ctx)));
    }),
  );

  routes.post('/posts/:id/restore', (ctx) =>
    commit(ctx, async (trx) => {
      const action = await restore(trx, ctx.actor, { of: 'posts', ids: [idOf(ctx)], reason: '' });
      return outcomeOf(action, await whatRemains(trx, ctx.actor, idOf(ctx)));
    }),
  );
}

async function confirmDeletion(ctx: Ctx): Promise<void> {
  const { filter, forecast, ...rest } = await forecastFor(ctx, 'posts');
  const [onlyId, another] = filter.ids;
  const only = onlyId && !another && forecast.openings > 0 ? await loadPost(ctx.db, onlyId) : null;
  await show(ctx, 'confirm-posts', {
    forecast,
    topicsLink: only ? `/mod/topics/confirm?verb=delete&ids=${only.topic.id}` : '/mod/topics',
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
    await show(ctx, template, {
      root,
      size: ids.length,
      carried: cutoff,
      unlocking: ctx.method === 'POST' ? !ctx.input.locked : post.branch_locked === 1,
      destinations: destinations(actor, [topic.category_id]),
      form: { categoryId: topic.category_id },
    });
  };
}
