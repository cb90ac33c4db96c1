import { randomUUID } from 'node:crypto';
import { owesSecondFactor, zoneOf } from '../../forum/access/actor.ts';
import type { Power } from '../../forum/access/permissions.ts';
import { can, isStaff, whySilenced } from '../../forum/access/policy.ts';
import { bylineOf } from '../../forum/accounts/byline.ts';
import { unreadCount } from '../../forum/inbox/inbox.ts';
import { DEFAULT_ACCENT } from '../../forum/site/settings.ts';
import type { Shown } from '../../forum/words/censor.ts';
import type { Ctx } from '../context.ts';
import { csrfToken } from '../middleware/forgery.ts';
import { takeMessage } from '../redirects.ts';
import { templates } from './environment.ts';

/** Shows a page. `Shown` makes uncensored text in its data a compile error. */
export async function render<T extends object>(ctx: Ctx, template: string, data: T & Shown<T>): Promise<void> {
  renderBare<T>(ctx, template, data, ctx.actor.member && ctx.mayHaveNews ? await unreadCount(ctx.db, ctx.actor) : 0);
}

/** The same without a query, for pages that must show when the database cannot answer. */
export function renderBare<T extends object>(ctx: Ctx, template: string, data: T & Shown<T>, unread = 0): void {
  const { refusal } = ctx;
  const typed = refusal && ctx.method === 'POST' ? { form: ctx.input } : {};
  ctx.type = 'html';
  ctx.body = templates.render(`${template}.njk`, Object.assign(surroundings(ctx, unread), data, typed));
}

function surroundings(ctx: Ctx, unread: number): object {
  const { actor, refusal } = ctx;
  const { site, member } = actor;
  const { settings } = site;
  let token: string | undefined;
  return {
    origin: site.config.address.origin,
    base: site.config.address.base,
    unread,
    settings,
    themed: settings.accent !== DEFAULT_ACCENT,
    footerPages: site.footerPages,
    zone: zoneOf(actor),
    zoneChosen: Boolean(member?.time_zone),
    here: ctx.url,
    path: ctx.path,
    me: member && bylineOf(site, member),
    staff: isStaff(actor),
    silenced: whySilenced(actor)?.message,
    owesSecondFactor: member && owesSecondFactor(site, member),
    can: (power: Power, categoryId?: number) => can(actor, power, categoryId),
    // Called only by pages with a form, so that a guest who only reads gets no cookie.
    csrf: () => {
      token ??= csrfToken(ctx);
      return token;
    },
    nonce: randomUUID,
    message: takeMessage(ctx),
    form: ctx.query,
    refusal: refusal?.message,
    errors: refusal?.fields ?? {},
  };
}
