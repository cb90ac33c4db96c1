import { randomUUID } from 'node:crypto';
import { owesSecondFactor, zoneOf } from '../../forum/access/actor.ts';
import { can, isStaff, owesAcceptance, seesMemberList, whySilenced } from '../../forum/access/policy.ts';
import { unreadConversationCount } from '../../forum/conversations/lists.ts';
import { unreadCount } from '../../forum/inbox/inbox.ts';
import { backlogsOf, sumOf } from '../../forum/review/backlog.ts';
import type { Shown } from '../../forum/site/censor.ts';
import type { Power } from '../../forum/site/permissions.ts';
import { DEFAULT_ACCENT } from '../../forum/site/settings.ts';
import { bylineOf } from '../../forum/store/byline.ts';
import { owesConfirmation } from '../../forum/store/newcomers.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Ctx } from '../http/context.ts';
import { csrfToken } from '../http/csrf.ts';
import type { Fragment, Prepared } from '../http/prepared.ts';
import { fragment, joined, prepare } from '../http/prepared.ts';
import { takeFlash } from '../http/redirects.ts';
import { Overtaken } from '../http/stale.ts';
import { assetsIn } from './assets.ts';
import { templates } from './environment.ts';

/** Where a template wants its ready-made fragment. No member's text can spell this, as it is escaped. */
const SLOT = '<!--fragment-->';

/** Shows a page. `Shown` makes uncensored text in its data a compile error. */
export async function render<T extends object>(ctx: Ctx, template: string, data: T & Shown<T>): Promise<void> {
  show(ctx, fragment(fill(ctx, template, data, await countsOf(ctx))));
}

/** The same, for a page whose bulk is shared with other requests. */
export async function renderAround<T extends object>(
  ctx: Ctx,
  template: string,
  data: T & Shown<T>,
  shared: Fragment[],
): Promise<Prepared> {
  const [before = '', after = ''] = fill(ctx, template, data, await countsOf(ctx)).split(SLOT);
  const parts = [fragment(before), ...shared, fragment(after)];
  // A guest's page is cached whole, and is smaller in one piece.
  return ctx.actor.member ? show(ctx, ...parts) : show(ctx, joined(parts));
}

/** The same without a query, for pages that must show when the database cannot answer. */
export function renderBare<T extends object>(ctx: Ctx, template: string, data: T & Shown<T>): void {
  show(ctx, fragment(fill(ctx, template, data, { unread: 0, unreadConversations: 0, queued: 0, mustConfirm: false })));
}

/** What the top of a page needs queries for: notifications, conversations, what waits in the console, and a warning. */
interface Counts {
  unread: number;
  unreadConversations: number;
  queued: number;
  mustConfirm: boolean;
}

async function countsOf({ db, actor, mayHaveUnread, mayHaveMessages }: Ctx): Promise<Counts> {
  return {
    unread: actor.member && mayHaveUnread ? await unreadCount(db, actor) : 0,
    unreadConversations: actor.member && mayHaveMessages ? await unreadConversationCount(db, actor) : 0,
    queued: isStaff(actor) ? sumOf(await backlogsOf(db, actor)).count : 0,
    mustConfirm: await owesConfirmation(db, actor),
  };
}

function fill(ctx: Ctx, template: string, data: object, counts: Counts): string {
  return templates.render(
    `${template}.njk`,
    Object.assign(surroundings(ctx, counts), wordAll(ctx.actor.language, data), asTyped(ctx)),
  );
}

function asTyped({ refusal, method, input }: Ctx): object {
  if (refusal instanceof Overtaken) return { form: refusal.form, newer: refusal.newer };
  return refusal && method === 'POST' ? { form: input } : {};
}

function show(ctx: Ctx, ...fragments: Fragment[]): Prepared {
  ctx.prepared = prepare('text/html; charset=utf-8', ...fragments);
  ctx.body = ctx.prepared.plain;
  return ctx.prepared;
}

function surroundings(ctx: Ctx, { unread, unreadConversations, queued, mustConfirm }: Counts): object {
  const { actor, refusal } = ctx;
  const { site, member, language } = actor;
  const { settings } = site;
  let token: string | undefined;
  return {
    origin: site.config.address.origin,
    base: site.config.address.base,
    language,
    assets: assetsIn(language).paths,
    unread,
    unreadConversations,
    queued,
    settings,
    themed: settings.accent !== DEFAULT_ACCENT,
    footerPages: site.footerPages,
    zone: zoneOf(actor),
    zoneChosen: Boolean(member?.time_zone),
    here: ctx.url,
    path: ctx.path,
    me: member && bylineOf(site, member),
    staff: isStaff(actor),
    seesMemberList: seesMemberList(actor),
    silenced: wordAll(language, whySilenced(actor)?.detail),
    owesAcceptance: owesAcceptance(actor),
    mustConfirm,
    owesSecondFactor: member && owesSecondFactor(site, member),
    can: (power: Power, categoryId?: number) => can(actor, power, categoryId),
    // Called only by pages with a form, so that a guest who only reads gets no cookie.
    csrf: () => {
      token ??= csrfToken(ctx);
      return token;
    },
    nonce: randomUUID,
    flash: takeFlash(ctx),
    form: ctx.query,
    refusal: wordAll(language, refusal?.detail),
    errors: wordAll(language, refusal?.fields ?? {}),
  };
}
