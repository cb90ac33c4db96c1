import { z } from 'zod';
import type { Actor } from '../../forum/access/actor.ts';
import { widens } from '../../forum/access/audience.ts';
import { readableCategories } from '../../forum/access/visibility.ts';
import { type Forecast, forecastSelection } from '../../forum/moderation/bulk.ts';
import { asChoice } from '../../forum/reading/categories.ts';
import { invalid, Refusal } from '../../forum/refusal.ts';
import type { Category } from '../../forum/site/category-tree.ts';
import { cutoffInput, type Filter, filterInput, isNarrowed, type Subject } from '../../forum/store/selection.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Ctx, type Handler, queryOf } from '../http/context.ts';
import { conclude, localPath, referrer } from '../http/redirects.ts';

/** What a confirmation page shows, and the fields through which it posts the very same selection. */
export async function forecastFor(
  ctx: Ctx,
  subject: Subject,
): Promise<{ filter: Filter; forecast: Forecast; carried: object; back: string }> {
  const filter = queryOf(ctx, filterInput);
  // After a conflict the page shows things as they are now, and that is what it then confirms.
  const shown = ctx.refusal?.kind === 'conflict' ? {} : queryOf(ctx, cutoffInput);
  const forecast = await forecastSelection(ctx.db, ctx.actor, subject, filter, shown);
  const back = backOf(ctx, `/mod/${subject}`);
  return { filter, forecast, back, carried: { ...filter, lastId: forecast.lastId, shownAt: forecast.shownAt, back } };
}

/** Where a confirmation page was opened from, without `all` and `page`, which will no longer fit after the action. */
export function backOf(ctx: Ctx, otherwise: string): string {
  const back = (ctx.method === 'POST' ? localPath(ctx.input.back) : referrer(ctx)) ?? otherwise;
  return back.replace(/(?<=[?&])(all|page)=\w+&?/g, '');
}

/** A confirmation with nothing to confirm, as when no row was ticked, returns to the listing and says so. */
export function orBack(confirm: (ctx: Ctx) => Promise<void>): Handler {
  return (ctx) =>
    confirm(ctx).catch((error: unknown) => {
      const to = ctx.method === 'GET' && referrer(ctx);
      if (!to || !(error instanceof Refusal) || error.kind !== 'invalid') throw error;
      conclude(ctx, { to, text: error.detail });
    });
}

/** Deleting everything takes more than a click. */
export function phraseFor(subject: Subject, filter: Filter): Message | null {
  if (isNarrowed(filter)) return null;
  return subject === 'topics' ? msg('confirm.phrase.topics') : msg('confirm.phrase.posts');
}

export function requirePhrase(ctx: Ctx, phrase: Message | null): void {
  const typed = z.string().catch('').parse(ctx.input.confirmation).trim().toLowerCase();
  if (phrase && typed !== ctx.actor.language.word(phrase).toLowerCase())
    throw invalid('confirmation', msg('confirm.wrongPhrase', { phrase }));
}

/** A category as a list of places to move to names it, with a warning if more people read it. */
function asDestination({ site }: Actor, category: Category, fromIds: number[]): { id: number; name: string | Message } {
  const { id, name } = asChoice(category);
  return { id, name: fromIds.some((from) => widens(site, from, id)) ? msg('category.moreReaders', { name }) : name };
}

export function destinations(actor: Actor, fromIds: number[]): ReturnType<typeof asDestination>[] {
  return readableCategories(actor)
    .filter((category) => !category.heading)
    .map((category) => asDestination(actor, category, fromIds));
}
