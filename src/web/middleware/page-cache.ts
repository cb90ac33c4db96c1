// Guests' topic pages, whole. Each use checks the stored versions, so no worker serves a page after a change.
import { LRUCache } from 'lru-cache';
import type { TopicRow } from '../../db/rows.ts';
import { cacheFor } from '../../forum/site/caches.ts';
import { MINUTE } from '../../forum/time.ts';

import type { Ctx, Middleware } from '../context.ts';
import { MESSAGE_COOKIE, readCookie, SESSION_COOKIE } from '../cookies.ts';
import { type Prepared, prepare, send } from './transport.ts';

interface Entry {
  response: Prepared;
  topicId: number;
  topicVersion: number;
}

const pages = cacheFor(
  (site) => site,
  // Pages say "5 min ago", which only holds for so long.
  () =>
    new LRUCache<string, Entry>({
      maxSize: 8 * 2 ** 20,
      ttl: MINUTE / 2,
      sizeCalculation: (entry) => Math.ceil(entry.response.plain.length * 1.3),
    }),
);

function isPlainGuest(ctx: Ctx): boolean {
  return ctx.method === 'GET' && !readCookie(ctx, SESSION_COOKIE) && !readCookie(ctx, MESSAGE_COOKIE);
}

export const pageCache: Middleware = async (ctx, next) => {
  const { site } = ctx.actor;
  const entry = isPlainGuest(ctx) ? pages(site).get(ctx.url) : undefined;
  const versions = entry && (await ctx.forum.versions(entry.topicId));
  if (!entry || versions?.site !== site.version || versions.topic !== entry.topicVersion) return next();
  ctx.status = 200;
  send(ctx, entry.response);
};

export function rememberPage(ctx: Ctx, topic: TopicRow): void {
  if (!isPlainGuest(ctx) || typeof ctx.body !== 'string') return;
  const response = prepare(ctx.response.get('Content-Type'), ctx.body);
  pages(ctx.actor.site).set(ctx.url, { response, topicId: topic.id, topicVersion: topic.version });
  send(ctx, response);
}
