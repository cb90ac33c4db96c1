import { distinct } from '../../db/queries.ts';
import type { TopicRow } from '../../db/rows.ts';
import { type Actor, zoneOf } from '../../forum/access/actor.ts';
import type { Spot } from '../../forum/reading/arrangement.ts';
import { ancestorsOf, POSTS_PER_PAGE, VIEWS } from '../../forum/reading/arrangement.ts';
import type { PollView } from '../../forum/reading/polls.ts';
import type { Reading } from '../../forum/reading/readers.ts';
import type { Angle, Stretch, Thread } from '../../forum/reading/thread.ts';
import { angleOn } from '../../forum/reading/thread.ts';
import { versionFor } from '../../forum/reading/thread-posts.ts';
import { answerIdOf } from '../../forum/reading/topics.ts';
import type { Mark } from '../../forum/review/marks.ts';
import { cache } from '../../forum/site/caches.ts';
import { AGES_VALID_MS } from '../../forum/time.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { withAngle } from '../http/angles.ts';
import type { Controls } from './controls.ts';
import { controlsOf } from './controls.ts';
import { templates } from './environment.ts';
import { branchAt, foldOf, outline } from './outline.ts';
import { type Slotted, slotted } from './polls.ts';

const rendered = cache<Slotted>({
  until: 'site',
  characters: 6_000_000,
  ttl: AGES_VALID_MS,
  sizeOf: (parts) =>
    parts.reduce<number>(
      (size, part) => size + (typeof part === 'number' ? 0 : part.bytes.length + Buffer.poolSize),
      0,
    ),
});

/** Posts, as one reader is to see them. */
export interface Sight<P extends Stretch = Stretch> {
  topic: TopicRow;
  angle: Angle;
  stretch: P;
  reading: Reading | null;
  marks: Map<number, Mark>;
  polls: PollView[];
}

/** The posts of a page. They name no reader and have no token, so members who get the same controls share them. */
export function renderPage(actor: Actor, sight: Sight<Thread>): Slotted {
  const controls = controlsOf(actor, sight.topic, sight.stretch.items, sight.reading);
  // Guests' pages are cached whole, and marks change without the topic's version.
  if (!actor.member || sight.marks.size > 0) return fillPage(actor, sight, controls);
  const key = keyOf(actor, sight, controls);
  return rendered.get(actor.site, key) ?? rendered.offer(actor.site, key, fillPage(actor, sight, controls));
}

/** Posts for the script to put into a page that is open. `withFolds` adds what the folds above them now say. */
export function renderLoose(actor: Actor, sight: Sight, { withFolds = false } = {}): string {
  const { topic, stretch, angle, reading } = sight;
  const context = contextOf(actor, sight, controlsOf(actor, topic, stretch.items, reading));
  const marked = reading?.marked ?? [];
  const spots = stretch.items.flatMap(({ id }) => stretch.arrangement.spots.get(id) ?? []);
  const nearestAbove = (spot: Spot): Spot[] => ancestorsOf(spot).slice(-POSTS_PER_PAGE);
  const above = withFolds && angle.view === 'tree' ? distinct(spots.flatMap(nearestAbove)) : [];
  return templates.render('forum/loose-posts.njk', {
    ...context,
    branches: spots.flatMap((spot) => {
      const post = context.posts.get(spot.post.id);
      return post ? branchAt(spot, post, context.posts, marked) : [];
    }),
    folds: above.map((spot) => foldOf(spot, marked)),
  });
}

/** Where "Next new" leads from the end of a page: onwards, and back only for what was skipped. */
export function nextNewElsewhere({ stretch, reading, angle }: Sight): string | null {
  const shown = new Set(stretch.items.map((post) => post.id));
  const end = stretch.arrangement.spots.get(stretch.items.at(-1)?.id ?? 0)?.index ?? 0;
  const elsewhere = reading?.marked.filter(({ post }) => !shown.has(post.id)) ?? [];
  const unread = elsewhere.filter(({ post }) => reading?.unread.has(post.id));
  const isLater = (spot: Spot): boolean => spot.index > end;
  const next = unread.find(isLater) ?? unread[0] ?? elsewhere.find(isLater);
  return next ? withAngle(`/p/${next.post.id}`, angle) : null;
}

function keyOf(actor: Actor, sight: Sight<Thread>, controls: Controls[]): string {
  const { topic, stretch: thread, angle, reading } = sight;
  let key = `${versionFor(actor, topic)} ${angle.view} ${angle.branch} ${thread.page} ${zoneOf(actor)} ${reading?.ignoredIds}`;
  // Folds count the new posts of later pages too.
  if (thread.pages > 1 || angle.branch)
    key += ` ${nextNewElsewhere(sight)} ${reading?.marked.map(({ index }) => index)}`;
  for (const own of controls) key += ` ${bitsOf(own)}`;
  return key;
}

function bitsOf(controls: Controls): number {
  let bits = 0;
  for (const name in controls) bits = bits * 2 + Number(controls[name as keyof Controls]);
  return bits;
}

function fillPage(actor: Actor, sight: Sight<Thread>, controls: Controls[]): Slotted {
  const { topic, stretch: thread, angle, reading } = sight;
  const context = contextOf(actor, sight, controls);
  const { posts, base } = context;
  const fresh = thread.items.filter((_, at) => controls[at]?.fresh).map((post) => post.id);
  const elsewhere = nextNewElsewhere(sight);
  const nextAfter = (at: number): string | null =>
    fresh[at + 1] ? `#p${fresh[at + 1]}` : elsewhere && base + elsewhere;
  const html = templates.render('forum/posts.njk', {
    ...context,
    views: VIEWS.map((view) => ({
      view,
      url: withAngle(thread.url, angleOn(actor.site, topic, { view, chosen: true })),
    })),
    opening: thread.items[0]?.id === topic.first_post_id && posts.get(topic.first_post_id),
    trail: thread.trail.flatMap((step) =>
      typeof step === 'number' ? { skipped: step } : (posts.get(step.post.id) ?? []),
    ),
    continuesBranch: thread.trail.length > 1,
    replies: outline(thread, angle.view, posts, reading?.marked ?? []),
    nextNew: Object.fromEntries(fresh.map((id, at) => [id, nextAfter(at)])),
  });
  return slotted(html);
}

/** What the macros in `forum/macros/post.njk` read. */
function contextOf(actor: Actor, { topic, stretch, angle, reading, marks }: Sight, controls: Controls[]) {
  const { language } = actor;
  return {
    base: actor.site.config.address.base,
    language,
    zone: zoneOf(actor),
    angle,
    query: withAngle('', angle),
    topicAuthorId: topic.author_id,
    answerId: answerIdOf(actor.site, topic),
    posts: new Map(wordAll(language, [...stretch.posts])),
    controls: new Map(stretch.items.map((post, at) => [post.id, controls[at]])),
    ignoredIds: reading?.ignoredIds ?? [],
    marks: new Map(wordAll(language, [...marks])),
    shownAt: Date.now(),
  };
}
