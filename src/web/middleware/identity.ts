import type Koa from 'koa';
import { createSession } from 'koa-session';
import { transact } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { actorOf, guest } from '../../forum/access/actor.ts';
import {
  endSession,
  readSession,
  SESSION_LIFETIME,
  startSession,
  updateSession,
} from '../../forum/accounts/sessions.ts';
import { ownerOfToken } from '../../forum/accounts/tokens.ts';
import { Refusal } from '../../forum/refusal.ts';
import type { Forum } from '../../forum/site/forum.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Session } from '../http/context.ts';
import { type Ctx, isApi, type Middleware } from '../http/context.ts';
import { cookieOptions, readCookie, SESSION_COOKIE } from '../http/cookies.ts';

/** Sets `ctx.actor`: from a bearer token for the API, which never looks at cookies, and else from the session. */
export function identity(app: Koa, forum: Forum): Middleware {
  const options = { ...cookieOptions(forum.config), key: SESSION_COOKIE, maxAge: SESSION_LIFETIME, renew: true };
  const session = createSession({ ...options, ContextStore: DatabaseStore }, app);
  return async (ctx, next) => {
    // Credentials bring the site's version with them.
    if (isApi(ctx) && ctx.headers.authorization) await bearer(ctx);
    else if (isApi(ctx) || !readCookie(ctx, SESSION_COOKIE)) await become(ctx);
    return isApi(ctx) ? next() : session(ctx, next);
  };
}

async function become(ctx: Ctx, member?: MemberRow | null, siteVersion?: number): Promise<void> {
  const site = await ctx.forum.site(siteVersion);
  ctx.actor = member ? actorOf(site, member) : guest(site);
}

async function bearer(ctx: Ctx): Promise<void> {
  const owner = await ownerOfToken(ctx.db, 'api', /^Bearer +(\S+)$/i.exec(ctx.get('Authorization'))?.[1] ?? '');
  if (!owner) throw new Refusal('signed-out', msg('token.invalid'));
  await become(ctx, owner, owner.site_version);
}

class DatabaseStore {
  constructor(private readonly ctx: Ctx) {}

  /** The member comes with the session, in the same query. */
  async get(key: string): Promise<unknown> {
    const stored = await readSession(this.ctx.db, key);
    await become(this.ctx, stored?.member, stored?.siteVersion);
    this.ctx.mayHaveUnread = stored?.mayHaveUnread;
    this.ctx.mayHaveMessages = stored?.mayHaveMessages;
    return stored && JSON.parse(stored.data);
  }

  async set(key: string, data: Session): Promise<void> {
    const { ctx } = this;
    const store = key === readCookie(ctx, SESSION_COOKIE) ? updateSession : startSession;
    const stored = {
      memberId: data.memberId ?? null,
      data: JSON.stringify(data),
      device: ctx.actor.language.word(deviceOf(ctx.get('User-Agent'))),
    };
    await transact(ctx.db, (trx) => store(trx, key, stored));
  }

  async destroy(key: string): Promise<void> {
    await transact(this.ctx.db, (trx) => endSession(trx, key));
  }
}

/** Enough for a member to recognise a sign-in by. In each list, those that imitate others come first. */
function deviceOf(agent: string): string | Message {
  const browser = ['Edg', 'Firefox', 'Chrome', 'Safari'].find((name) => agent.includes(name))?.replace('Edg', 'Edge');
  const system = ['Android', 'iPhone', 'iPad', 'Windows', 'Mac', 'Linux'].find((name) => agent.includes(name));
  return browser && system
    ? msg('signIn.device', { browser, system })
    : agent.slice(0, 60) || msg('signIn.unknownDevice');
}
