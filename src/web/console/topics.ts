import { authorize } from '../../forum/access/policy.ts';
import { sweepInput, sweepTopics } from '../../forum/moderation/bulk.ts';
import { listTopics, topicListing, topicRows } from '../../forum/moderation/listings.ts';
import { mergeInput, mergeTopic } from '../../forum/moderation/reshaping.ts';
import { moderatedTags, retag, retagInput } from '../../forum/moderation/tags.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { findTopic } from '../../forum/store/lookup.ts';
import { filterInput, horizonInput } from '../../forum/store/selection.ts';
import { bodyOf, type Ctx, idOf, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { backOf, foresee, orBack, phraseFor, requirePhrase } from './confirmation.ts';
import { listing, show } from './layout.ts';

export function topics(routes: Routes): void {
  routes.get(
    '/topics',
    listing('topics', (ctx) => listTopics(ctx.db, ctx.actor, queryOf(ctx, topicListing))),
  );

  form(routes, '/topics/confirm', orBack(confirmSweep), (ctx) => {
    const sweep = { ...bodyOf(ctx, sweepInput), ...bodyOf(ctx, horizonInput), filter: bodyOf(ctx, filterInput) };
    const back = backOf(ctx, '/mod/topics');
    return commit(ctx, async (trx) => {
      const deletes = sweep.verb === 'delete';
      if (deletes && sweep.filter.all) requirePhrase(ctx, phraseFor('topics', sweep.filter));
      // The page of a deleted topic is no place to return to.
      return outcomeOf(await sweepTopics(trx, ctx.actor, sweep), deletes && back.startsWith('/t/') ? '/' : back);
    });
  });

  form(routes, '/topics/:id/merge', orShow(showMerge, showMerge), (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(ctx, mergeInput);
      return outcomeOf(await mergeTopic(trx, ctx.actor, idOf(ctx), input), `/t/${input.into}`);
    }),
  );

  form(routes, '/tags', showTags, (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(
        ctx,
        ctx.input.remove ? retagInput.omit({ to: true }) : retagInput.extend({ to: retagInput.shape.tag }),
      );
      return outcomeOf(await retag(trx, ctx.actor, { to: undefined, ...input }), '/mod/tags');
    }),
  );
}

async function confirmSweep(ctx: Ctx): Promise<void> {
  const { verb } = queryOf(ctx, sweepInput.pick({ verb: true }));
  const { filter, reach, ...rest } = await foresee(ctx, 'topics');
  await show(ctx, 'confirm-topics', {
    verb,
    reach,
    sample: await topicRows(ctx.db, ctx.actor, reach.sampleIds),
    phrase: verb === 'delete' ? phraseFor('topics', filter) : null,
    ...rest,
  });
}

async function showMerge(ctx: Ctx): Promise<void> {
  const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
  authorize(ctx.actor, 'moderate', topic.category_id);
  const { site } = ctx.actor;
  const chosen = ctx.query.into && !ctx.refusal && (await findTopic(ctx.db, ctx.actor, queryOf(ctx, mergeInput).into));
  await show(ctx, 'merge', { topic: presentTopic(site, topic), destination: chosen && presentTopic(site, chosen) });
}

async function showTags(ctx: Ctx): Promise<void> {
  await show(ctx, 'tags', { rows: await moderatedTags(ctx.db, ctx.actor, pageAsked(ctx)) });
}
