import { distinct } from '../../db/queries.ts';
import { widens } from '../../forum/access/audience.ts';
import { authorize } from '../../forum/access/policy.ts';
import { changeTopics, topicChangeInput } from '../../forum/moderation/bulk.ts';
import { setSlowMode, slowModeInput } from '../../forum/moderation/calming.ts';
import { listTopics, topicListing, topicRows } from '../../forum/moderation/listings.ts';
import { mergeInput, mergeTopic } from '../../forum/moderation/reshaping.ts';
import { moderatedTags, retag, retagInput } from '../../forum/moderation/tags.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { invalid } from '../../forum/refusal.ts';
import { lockSite } from '../../forum/site/site.ts';
import { findTopic, findTopicForUpdate } from '../../forum/store/lookup.ts';
import { cutoffInput, filterInput } from '../../forum/store/selection.ts';
import { minutesMessage } from '../../forum/time.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { backOf, destinations, forecastFor, orBack, phraseFor, requirePhrase } from './confirmation.ts';
import { listing, show } from './layout.ts';

export function topics(routes: Routes): void {
  routes.get(
    '/topics',
    listing('topics', (ctx) => listTopics(ctx.db, ctx.actor, queryOf(ctx, topicListing))),
  );

  form(routes, '/topics/confirm', orBack(confirmChange), (ctx) => {
    const request = { ...bodyOf(ctx, topicChangeInput), ...bodyOf(ctx, cutoffInput), filter: bodyOf(ctx, filterInput) };
    const back = backOf(ctx, '/mod/topics');
    return commit(ctx, async (trx) => {
      const deletes = request.verb === 'delete';
      if (deletes && request.filter.all) requirePhrase(ctx, phraseFor('topics', request.filter));
      // The page of a deleted topic is no place to return to.
      return outcomeOf(await changeTopics(trx, ctx.actor, request), deletes && back.startsWith('/t/') ? '/' : back);
    });
  });

  form(routes, '/topics/:id/merge', orShow(showMerge, showMerge), (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(ctx, mergeInput);
      return outcomeOf(await mergeTopic(trx, ctx.actor, idOf(ctx), input), `/t/${input.into}`);
    }),
  );

  form(routes, '/topics/:id/slow', showSlowMode, (ctx) =>
    commit(ctx, async (trx) => {
      await lockSite(trx);
      const topic = await findTopicForUpdate(trx, ctx.actor, idOf(ctx));
      const input = mergedBodyOf(ctx, slowModeInput, { minutes: topic.slow_minutes });
      return outcomeOf(await setSlowMode(trx, ctx.actor, topic.id, input), `/t/${topic.id}`);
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

async function confirmChange(ctx: Ctx): Promise<void> {
  const { verb } = queryOf(ctx, topicChangeInput.pick({ verb: true }));
  const { filter, forecast, ...rest } = await forecastFor(ctx, 'topics');
  await show(ctx, 'confirm-topics', {
    verb,
    forecast,
    destinations: destinations(ctx.actor, forecast.categoryIds),
    sample: await topicRows(ctx.db, ctx.actor, forecast.sampleIds),
    phrase: verb === 'delete' ? phraseFor('topics', filter) : null,
    ...rest,
  });
}

async function showMerge(ctx: Ctx): Promise<void> {
  const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
  authorize(ctx.actor, 'moderate', topic.category_id);
  const { site } = ctx.actor;
  const chosen = ctx.query.into && !ctx.refusal && (await findTopic(ctx.db, ctx.actor, queryOf(ctx, mergeInput).into));
  if (chosen && chosen.id === topic.id) throw invalid('into', msg('merge.intoItself'));
  const page = chosen ? 'confirm-merge' : 'merge';
  await show(ctx, page, {
    topic: presentTopic(site, topic),
    destination: chosen && presentTopic(site, chosen),
    widens: chosen && widens(site, topic.category_id, chosen.category_id),
    carried: { shownAt: Date.now() },
  });
}

const WAITS = [1, 5, 15, 60, 4 * 60, 24 * 60];

async function showSlowMode(ctx: Ctx): Promise<void> {
  const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
  authorize(ctx.actor, 'moderate', topic.category_id);
  const waits = distinct([...WAITS, topic.slow_minutes])
    .filter(Boolean)
    .sort((a, b) => a - b);
  await show(ctx, 'slow-mode', {
    topic: presentTopic(ctx.actor.site, topic),
    waits: [[0, msg('slow.off')], ...waits.map((minutes) => [minutes, minutesMessage(minutes)])],
    form: withSeen({ minutes: topic.slow_minutes }),
  });
}

async function showTags(ctx: Ctx): Promise<void> {
  await show(ctx, 'tags', { rows: await moderatedTags(ctx.db, ctx.actor, pageAsked(ctx)) });
}
