// Guests' topic pages, whole. Each use checks the stored versions, so no worker serves a page after a change.

import type { TopicRow } from '../../db/rows.ts';
import { cache } from '../../forum/site/caches.ts';
import { readVersions } from '../../forum/site/versions.ts';
import { AGES_VALID_MS } from '../../forum/time.ts';
import type { Ctx, Middleware } from '../http/context.ts';
import { FLASH_COOKIE, readCookie, SESSION_COOKIE } from '../http/cookies.ts';
import type { Prepared } from '../http/prepared.ts';
import { send } from '../http/responses.ts';

interface Entry {
  response: Prepared;
  topicId: number;
  /** As `readVersions` gives it. Both of its parts only ever rise, so their sum moves whenever either does. */
  topicVersion: number;
}

const pages = cache<Entry>({
  until: 'site',
  characters: 6_000_000,
  ttl: AGES_VALID_MS,
  // Its compressed copy will be a slice of one of Node's shared buffers, and keep all of that from being freed.
  sizeOf: (entry) => entry.response.plain.length + Buffer.poolSize,
});

const keyOf = (ctx: Ctx): string => `${ctx.actor.language.tag} ${ctx.url}`;

function isPlainGuest(ctx: Ctx): boolean {
  // The address is the key, so a long one must not get to fill the memory.
  return (
    ctx.method === 'GET' && ctx.url.length < 700 && !readCookie(ctx, SESSION_COOKIE) && !readCookie(ctx, FLASH_COOKIE)
  );
}

export const pageCache: Middleware = async (ctx, next) => {
  const { site } = ctx.actor;
  const entry = isPlainGuest(ctx) ? pages.get(site, keyOf(ctx)) : undefined;
  const versions = entry && (await readVersions(ctx.db, entry.topicId));
  if (!entry || versions?.site !== site.version || versions.topic !== entry.topicVersion) return next();
  ctx.status = 200;
  send(ctx, entry.response);
};

export function rememberPage(ctx: Ctx, topic: TopicRow, response: Prepared): void {
  if (isPlainGuest(ctx))
    pages.offer(ctx.actor.site, keyOf(ctx), {
      response,
      topicId: topic.id,
      topicVersion: topic.version + topic.poll_version,
    });
}
