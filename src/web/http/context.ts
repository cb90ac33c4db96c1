import { Router, type RouterInstance } from '@koa/router';
import type { Next, ParameterizedContext } from 'koa';
import type { Logger } from 'pino';
import type { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { pageNumber } from '../../forum/fields.ts';
import { missing, parse, type Refusal } from '../../forum/refusal.ts';
import type { Forum } from '../../forum/site/forum.ts';
import type { Prepared } from './prepared.ts';

export interface Upload {
  bytes: Buffer;
  /** It ran past the size limit, and the rest was dropped. */
  truncated: boolean;
}

/** A form's field `attachment`, which waits on disk until the request ends. */
export interface Spooled {
  name: string;
  path: string;
  /** Infinite if it ran past the limit, and the rest was dropped. */
  size: number;
}

/** A refused form, kept so that it can be sent again. */
export interface Kept {
  path: string;
  fields: Record<string, string | string[]>;
}

export interface Session {
  memberId?: number;
  /** A member who gave their password and has yet to give a code. */
  halfway?: { memberId: number; proof: string; until: number; next: string };
  kept?: Kept;
  readonly externalKey: string;
  regenerate(): Promise<void>;
}

export interface Extras {
  forum: Forum;
  db: Db;
  log: Logger;
  requestId: string;
  actor: Actor;
  session: Session;
  mayHaveUnread?: boolean;
  mayHaveMessages?: boolean;
  /** The fields of a form, or a JSON body. */
  input: Record<string, unknown>;
  /** The same as they arrived, where a controller has since added to them. */
  received?: Record<string, unknown>;
  upload?: Upload;
  spooled?: Spooled;
  prepared?: Prepared;
  /** Set while a refused form is shown again. */
  refusal?: Refusal;
  /** Shows the form that this request came from. */
  showAgain?: Handler;
}

export type Ctx = ParameterizedContext<object, Extras & { params: Record<string, string>; routerPath?: string }>;
export type Handler = (ctx: Ctx) => unknown;
export type Middleware = (ctx: Ctx, next: Next) => unknown;
export type Routes = RouterInstance<object, Extras>;

export function newRouter(prefix = ''): Routes {
  // The guards compare paths exactly, so the routes must too.
  return new Router<object, Extras>({ prefix, sensitive: true });
}

/** So is the download of a file with a token, since a program finds that address in a post. */
export function isApi({ path, headers }: Ctx): boolean {
  return path.startsWith('/api/') || (/^\/files\/./.test(path) && /^Bearer /i.test(headers.authorization ?? ''));
}

export function bodyOf<S extends z.ZodType>(ctx: Ctx, schema: S): z.output<S> {
  return parse(schema, ctx.input);
}

/** The query string, or the same fields as a confirmation page posts them back. */
export function queryOf<S extends z.ZodType>(ctx: Ctx, schema: S): z.output<S> {
  return parse(schema, ctx.method === 'POST' ? ctx.input : ctx.query);
}

export function idOf(ctx: Ctx): number {
  if (!/^\d{1,9}$/.test(paramOf(ctx, 'id'))) throw missing();
  return Number(ctx.params.id);
}

export function paramOf(ctx: Ctx, name: string): string {
  return ctx.params[name] ?? '';
}

export function pageAsked(ctx: Ctx): number {
  return parse(pageNumber, ctx.query.page || undefined);
}

/** Whom a rate limit counts against. */
export function clientOf(ctx: Ctx): string {
  return ctx.actor.member ? `member ${ctx.actor.member.id}` : addressOf(ctx);
}

/** One IPv6 customer has a whole /64. */
export function addressOf(ctx: Ctx): string {
  const address = ctx.ip.replace(/^::ffff:/i, '');
  if (!address.includes(':')) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  return [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill('0'), ...tail].slice(0, 4).join(':');
}
