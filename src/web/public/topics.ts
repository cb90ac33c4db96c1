import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import { isOutage } from '../../db/errors.ts';
import type { TopicRow } from '../../db/rows.ts';
import { contributor, whyNoReply } from '../../forum/access/policy.ts';
import { markInboxRead } from '../../forum/inbox/inbox.ts';
import { withinRange } from '../../forum/paging.ts';
import { readingOf } from '../../forum/reading/catching-up.ts';
import { openCategories } from '../../forum/reading/categories.ts';
import { readThread, VIEWS, type View } from '../../forum/reading/thread.ts';
import { presentTopic, slowModeMessage, topicLink } from '../../forum/reading/topics.ts';
import { forbidden } from '../../forum/refusal.ts';
import { marksOf } from '../../forum/review/marks.ts';
import { findTopicThroughMerges } from '../../forum/store/lookup.ts';
import { followingInput, setFollowing } from '../../forum/writing/following.ts';
import { markRead } from '../../forum/writing/marking-read.ts';
import { startTopic, topicInput } from '../../forum/writing/posting.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { commit } from '../http/forms.ts';
import { redirect, referrer } from '../http/redirects.ts';
import { rememberPage } from '../middleware/page-cache.ts';
import { renderPosts } from '../views/posts.ts';
import { render, renderAround } from '../views/render.ts';
import { afterPosting, composer } from './composer.ts';

// Without the default, most requests would make an error only to have it caught.
export const viewInput = z.object({ view: z.enum(VIEWS).default('tree').catch('tree') });

const FOLLOWING = {
  following: msg('follow.topicFollowed'),
  normal: msg('follow.topicNormal'),
  muted: msg('follow.topicMuted'),
};

export function topics(routes: Routes): void {
  routes.get('/t/:id{/:slug}', showTopic);

  composer(routes, '/new', showNewTopic, (ctx) => {
    const input = bodyOf(ctx, topicInput);
    return commit(ctx, async (trx) => {
      const { topic, post } = await startTopic(trx, ctx.actor, input);
      const posted = topic.scheduled ? msg('announcement.scheduled') : msg('newTopic.posted');
      return { ...afterPosting(post, posted), to: presentTopic(ctx.actor.site, topic).url };
    });
  });

  routes.post('/t/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { level } = bodyOf(ctx, followingInput);
      await setFollowing(trx, ctx.actor, idOf(ctx), level);
      return { to: referrer(ctx) ?? `/t/${idOf(ctx)}`, text: FOLLOWING[level] };
    }),
  );
}

async function showTopic(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const [{ view }, page] = [queryOf(ctx, viewInput), pageAsked(ctx)];
  const topic = await findTopicThroughMerges(db, actor, idOf(ctx));
  if (topic.id !== idOf(ctx)) return redirect(ctx, topicPath(ctx, topic, view, 1), 302);

  const thread = withinRange(await readThread(db, actor, topic, { view, page, withTrash: true }));
  const reading = actor.member && (await readingOf(db, actor, topic, thread));
  if (reading && reading.newIds.length > 0) await noteReading(ctx, topic, reading.newIds);
  const { items, ...overview } = thread;
  const marks = await marksOf(db, actor, topic, items);
  const data = {
    topic: presentTopic(actor.site, topic),
    thread: overview,
    view,
    reading,
    closed: whyNoReply(actor, topic),
    slow: topic.slow_minutes > 0 && slowModeMessage(topic.slow_minutes),
    // Not the address that was asked for, whose slug may be out of date or since censored.
    here: thread.url + queryFor(view, page),
    // Unlike a random one, this leaves an unchanged page byte for byte the same.
    replyNonce: `v${topic.version}`,
  };
  rememberPage(
    ctx,
    topic,
    await renderAround(ctx, 'forum/topic', data, renderPosts(actor, topic, thread, view, reading, marks)),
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

export function topicPath(ctx: Ctx, topic: TopicRow, view: View, page: number): string {
  return topicLink(ctx.actor.site, topic).url + queryFor(view, page);
}

function queryFor(view: View, page: number): string {
  const query = [view !== 'tree' && `view=${view}`, page > 1 && `page=${page}`].filter(Boolean).join('&');
  return query && `?${query}`;
}

function showNewTopic(ctx: Ctx, extra = {}): Promise<void> {
  contributor(ctx.actor);
  const categories = openCategories(ctx.actor);
  if (categories.length === 0) throw forbidden(msg('newTopic.noCategory'));
  return render(ctx, 'forum/new-topic', { categories, ...extra });
}
