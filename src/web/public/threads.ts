// Reading a topic: its pages, its branches, and what the script asks for while one is open.

import { z } from 'zod';
import { transact } from '../../db/connection.ts';
import { unlessOutage } from '../../db/errors.ts';
import { distinct } from '../../db/queries.ts';
import type { TopicRow } from '../../db/rows.ts';
import { signedIn } from '../../forum/access/actor.ts';
import { whyNoReply } from '../../forum/access/policy.ts';
import { blankable, checkbox, id, many, whole } from '../../forum/fields.ts';
import { markInboxRead, notifiedAmong } from '../../forum/inbox/inbox.ts';
import { spotsOn } from '../../forum/reading/arrangement.ts';
import { arrivalsIn } from '../../forum/reading/arrivals.ts';
import { labelsAbove } from '../../forum/reading/categories.ts';
import { findPlaceOf } from '../../forum/reading/locating.ts';
import type { Reading } from '../../forum/reading/readers.ts';
import { readingOf } from '../../forum/reading/readers.ts';
import { readArrangement } from '../../forum/reading/skeletons.ts';
import type { Angle, Stretch } from '../../forum/reading/thread.ts';
import { angleOn, readStretch, readThread } from '../../forum/reading/thread.ts';
import { presentTopic, slowModeMessage } from '../../forum/reading/topics.ts';
import { marksOf } from '../../forum/review/marks.ts';
import { findTopic, findTopicThroughMerges } from '../../forum/store/lookup.ts';
import { AGES_VALID_MS } from '../../forum/time.ts';
import { markRead, markUnread } from '../../forum/writing/marking-read.ts';
import { angleOf, fieldsOf, threadPath, withAngle } from '../http/angles.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked, queryOf } from '../http/context.ts';
import { joined } from '../http/prepared.ts';
import { redirect } from '../http/redirects.ts';
import { rememberPage } from '../middleware/page-cache.ts';
import { pollsAmong, slotted, withPolls } from '../views/polls.ts';
import type { Sight } from '../views/posts.ts';
import { nextNewElsewhere, renderLoose, renderPage } from '../views/posts.ts';
import { renderAround } from '../views/render.ts';

const arrivalsInput = z.object({ after: id, markup: checkbox });
/** `since` is when the page that is taken back in part was opened. */
const progressInput = z.object({ read: many(id), unread: many(id), since: blankable(whole(0, 8e15)) });

export function threads(routes: Routes): void {
  routes.get('/t/:id{/:slug}', async (ctx) => {
    const topic = await findTopicThroughMerges(ctx.db, ctx.actor, idOf(ctx));
    const angle = angleOn(ctx.actor.site, topic, { ...angleOf(ctx), branch: undefined });
    if (topic.id !== idOf(ctx)) return redirect(ctx, threadPath(ctx, topic, angle), 302);
    await showThread(ctx, topic, angle);
  });

  routes.get('/p/:id/branch', async (ctx) => {
    const { post, topic } = await findPlaceOf(ctx.db, ctx.actor, idOf(ctx));
    await showThread(ctx, topic, { view: 'tree', branch: post.id });
  });

  routes.get('/p/:id/fragment', async (ctx) => {
    const { post, topic } = await findPlaceOf(ctx.db, ctx.actor, idOf(ctx));
    ctx.body = { html: looseHtml(ctx, await sightOfSome(ctx, topic, [post.id])) };
  });

  routes.get('/t/:id/replies/new', async (ctx) => {
    const { after, markup } = queryOf(ctx, arrivalsInput);
    const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
    const arrivals = await arrivalsIn(ctx.db, ctx.actor, topic, after, angleOn(ctx.actor.site, topic, angleOf(ctx)));
    const sight = markup && (await sightOfSome(ctx, topic, arrivals.ids));
    ctx.body = { ...arrivals, html: sight ? looseHtml(ctx, sight, { withFolds: true }) : '' };
  });

  routes.post('/t/:id/progress', async (ctx) => {
    signedIn(ctx.actor);
    const { read, unread, since = Date.now() } = bodyOf(ctx, progressInput);
    const topic = await findTopic(ctx.db, ctx.actor, idOf(ctx));
    if (unread.length > 0) await transact(ctx.db, (trx) => markUnread(trx, ctx.actor, topic, unread, since));
    if (read.length > 0) await noteReading(ctx, topic, read);
    ctx.status = 204;
  });
}

async function showThread(ctx: Ctx, topic: TopicRow, angle: Angle): Promise<void> {
  const { db, actor } = ctx;
  const thread = await readThread(db, actor, topic, angle, pageAsked(ctx));
  // Not the address that was asked for, whose slug may be out of date or since censored.
  const here = threadPath(ctx, topic, angle, thread.page);
  if (thread.page < pageAsked(ctx)) return redirect(ctx, here, 302);

  const sight = await sightOf(ctx, topic, angle, thread);
  const { reading } = sight;
  const unreadHere = thread.items.map((post) => post.id).filter((each) => reading?.unread.has(each));
  // An edit can mention the member in a post that they have read.
  const toldOf = ctx.mayHaveUnread ? await notifiedAmong(db, actor, thread.items) : [];
  const seen = distinct([...unreadHere, ...toldOf]);
  const openedAt = Date.now();
  if (seen.length > 0 || reading?.visitIsRunningOut) await noteReading(ctx, topic, seen);

  const { arrangement, posts, items, trail, ...overview } = thread;
  const data = {
    topic: presentTopic(actor.site, topic),
    above: labelsAbove(actor.site, topic.category_id),
    thread: overview,
    angle: fieldsOf(angle),
    query: withAngle('', angle),
    lastNumber: topic.last_number,
    runsOn: angle.view === 'tree' && Boolean(spotsOn(arrangement, thread.page + 1)[0]?.parent?.parent),
    following: reading?.following,
    fresh: reading && reading.marked.length > 0 && freshOf(sight, reading, unreadHere),
    openedAt: unreadHere.length > 0 && openedAt,
    closed: whyNoReply(actor, topic),
    slow: topic.slow_minutes > 0 && slowModeMessage(topic.slow_minutes),
    here,
    // Unlike a random one, this leaves an unchanged page byte for byte the same.
    replyNonce: `v${topic.version}`,
  };
  const response = await renderAround(
    ctx,
    'forum/topic',
    data,
    withPolls(ctx, renderPage(actor, sight), sight.polls, angle),
  );
  // A poll closes by the clock, and no version moves when it does.
  const closesSoon = sight.polls.some(
    ({ closed, closesAt }) => !closed && (closesAt ?? Infinity) < Date.now() + AGES_VALID_MS,
  );
  if (!closesSoon) rememberPage(ctx, topic, response);
}

function looseHtml(ctx: Ctx, sight: Sight, options = {}): string {
  const parts = slotted(renderLoose(ctx.actor, sight, options));
  return joined(withPolls(ctx, parts, sight.polls, sight.angle)).bytes.toString();
}

/** What the topic's bar says of new posts, and where its "Next new" leads. */
function freshOf(sight: Sight, { marked, unread, capped }: Reading, unreadHere: number[]) {
  const shown = new Set(sight.stretch.items.map((post) => post.id));
  const markedHere = marked.find(({ post }) => shown.has(post.id))?.post.id;
  const elsewhere = nextNewElsewhere(sight);
  const firstHere = unreadHere[0] ?? (unread.size === 0 || !elsewhere ? markedHere : undefined);
  return { marked: marked.length, unread: unread.size, capped, unreadHere, firstHere, elsewhere };
}

async function sightOf<P extends Stretch>(ctx: Ctx, topic: TopicRow, angle: Angle, stretch: P): Promise<Sight<P>> {
  const { db, actor } = ctx;
  const reading = actor.member && (await readingOf(db, actor, topic, stretch));
  const marks = await marksOf(db, actor, topic, stretch.items);
  return { topic, angle, stretch, reading, marks, polls: await pollsAmong(ctx, topic, stretch.items) };
}

async function sightOfSome(ctx: Ctx, topic: TopicRow, postIds: number[]): Promise<Sight> {
  const angle = angleOn(ctx.actor.site, topic, angleOf(ctx));
  const arrangement = await readArrangement(ctx.db, ctx.actor, topic, angle.view);
  const spots = postIds.flatMap((each) => arrangement.spots.get(each) ?? []);
  return sightOf(ctx, topic, angle, await readStretch(ctx.db, ctx.actor, topic, { arrangement, spots }));
}

/** A full disk must not stop members reading. */
async function noteReading({ db, actor }: Ctx, topic: TopicRow, postIds: number[]): Promise<void> {
  await transact(db, async (trx) => {
    await markRead(trx, actor, topic, postIds);
    await markInboxRead(trx, actor, { postIds });
  }).catch(unlessOutage);
}
