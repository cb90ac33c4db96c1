import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import { isOutage } from '../../db/errors.ts';
import type { TopicRow } from '../../db/rows.ts';
import { whyNoReply } from '../../forum/access/policy.ts';
import { markInboxRead } from '../../forum/inbox/inbox.ts';
import { withinRange } from '../../forum/paging.ts';
import { firstUnread, readingOf } from '../../forum/reading/catching-up.ts';
import { markRead } from '../../forum/reading/unread.ts';
import { findTopic, followTopic } from '../../forum/topics/lookup.ts';
import { presentTopic, topicLink } from '../../forum/topics/summaries.ts';
import { locatePost, readThread, VIEWS, type View } from '../../forum/topics/thread.ts';
import { type Ctx, idOf, pageAsked, queryOf, type Routes } from '../context.ts';
import { rememberPage } from '../middleware/page-cache.ts';
import { redirect } from '../redirects.ts';
import { renderPosts } from '../views/posts.ts';
import { renderAround } from '../views/render.ts';

const viewing = z.object({ view: z.enum(VIEWS).catch('tree') });

export function topics(routes: Routes): void {
  routes.get('/t/:id{/:slug}', showTopic);

  routes.get('/p/:id', async (ctx) => {
    const { view } = queryOf(ctx, viewing);
    const { topic, page } = await locatePost(ctx.db, ctx.actor, idOf(ctx), view);
    redirect(ctx, `${pathOf(ctx, topic, view, page)}#p${idOf(ctx)}`, 302);
  });

  routes.get('/unread/:id', async (ctx) => {
    const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
    const postId = await firstUnread(ctx.db, ctx.actor, topic);
    redirect(ctx, postId ? `/p/${postId}` : pathOf(ctx, topic, 'tree', 1), 302);
  });
}

async function showTopic(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const [{ view }, page] = [queryOf(ctx, viewing), pageAsked(ctx)];
  const topic = await followTopic(db, actor, idOf(ctx));
  if (topic.id !== idOf(ctx)) return redirect(ctx, pathOf(ctx, topic, view, 1), 302);

  const thread = withinRange(await readThread(db, actor, topic, view, page));
  const reading = actor.member && (await readingOf(db, actor, topic, thread));
  if (reading && reading.newIds.length > 0) await noteReading(ctx, topic, reading.newIds);
  const data = {
    topic: presentTopic(actor.site, topic),
    thread,
    view,
    reading,
    closed: whyNoReply(actor, topic),
    // Not the address that was asked for, whose slug may be out of date or since censored.
    here: pathOf(ctx, topic, view, page),
    // Unlike a random one, this leaves an unchanged page byte for byte the same.
    replyNonce: `v${topic.version}`,
  };
  rememberPage(
    ctx,
    topic,
    await renderAround(ctx, 'forum/topic', data, renderPosts(actor, topic, thread, view, reading)),
  );
}

/** A full disk must not stop members reading. */
async function noteReading({ db, actor }: Ctx, topic: TopicRow, postIds: number[]): Promise<void> {
  await transact(db, async (trx) => {
    await markRead(trx, actor, topic, postIds);
    await markInboxRead(trx, actor, { postIds });
  }).catch((error: unknown) => {
    if (!isOutage(error)) throw error;
  });
}

function pathOf(ctx: Ctx, topic: TopicRow, view: View, page: number): string {
  const query = [view !== 'tree' && `view=${view}`, page > 1 && `page=${page}`].filter(Boolean).join('&');
  return topicLink(ctx.actor.site, topic).url + (query && `?${query}`);
}
