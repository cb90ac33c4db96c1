// One page of a topic, or of one of its branches.

import type { Db } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { TopicRow } from '../../db/rows.ts';
import { excerptOfHtml } from '../../text/markup/excerpt.ts';
import type { Actor } from '../access/actor.ts';
import { placedOnPages } from '../access/visibility.ts';
import type { Page } from '../paging.ts';
import { found } from '../refusal.ts';
import { cache } from '../site/caches.ts';
import type { Site } from '../site/site.ts';
import { presentTags, type Tag, tagsOf } from '../store/tagging.ts';
import { type Arrangement, ancestorsOf, narrowToBranch, type Spot, spotsOn, type View } from './arrangement.ts';
import { arrangeFor, isLong, readArrangement } from './skeletons.ts';
import {
  allRows,
  presentInThread,
  rowsById,
  sizeOfPosts,
  type ThreadPost,
  type ThreadRow,
  versionFor,
} from './thread-posts.ts';
import { answerIdOf, repliesIn, topicLink } from './topics.ts';

/** How a reader has chosen to see a topic. */
export interface Angle {
  /** The reader asked for the view, so links must carry it. Otherwise it is the category's. */
  chosen?: boolean;
  view: View;
  /** Only this post and its replies, as a tree. */
  branch?: number;
}

/** Some posts in full, and by id those and the others that they need as context. */
export interface Stretch {
  arrangement: Arrangement;
  items: ThreadPost[];
  posts: Map<number, ThreadPost>;
}

export interface Thread extends Page<ThreadPost>, Stretch {
  /** What leads down to the first post. A number stands for that many ancestors left out. */
  trail: (Spot | number)[];
  url: string;
  replyCount: number;
  tags: Tag[];
  description: string;
}

/** How many ancestors a trail shows below the first two. */
const NEAREST = { topic: 1, branch: 100 };

const threads = cache<Thread>({
  until: 'site',
  characters: 4_000_000,
  sizeOf: ({ posts, arrangement }) => sizeOfPosts([...posts.values()]) + arrangement.spots.size * 30,
});

/** For a topic that the actor sees. A page past the end gives the last. */
export async function readThread(db: Db, actor: Actor, topic: TopicRow, angle: Angle, page: number): Promise<Thread> {
  const key = `${versionFor(actor, topic)}:${angle.view}:${angle.branch}:${page}`;
  return (
    threads.get(actor.site, key) ?? threads.offer(actor.site, key, await loadThread(db, actor, topic, angle, page))
  );
}

async function loadThread(db: Db, actor: Actor, topic: TopicRow, angle: Angle, asked: number): Promise<Thread> {
  // Most topics fit on one page, and take one query.
  const all = isLong(topic) ? null : await allRows(db, topic.id);
  const whole = all ? arrangeFor(all, actor, topic, angle.view) : await readArrangement(db, actor, topic, angle.view);
  const arrangement = angle.branch ? narrowToBranch(whole, found(whole.spots.get(angle.branch), 'post')) : whole;
  const page = Math.min(asked, arrangement.starts.length);
  const spots = spotsOn(arrangement, page);
  const trail = spots[0] && angle.view === 'tree' ? trailTo(spots[0], NEAREST[angle.branch ? 'branch' : 'topic']) : [];

  const opening = arrangement.spots.get(topic.first_post_id);
  const answer = arrangement.spots.get(answerIdOf(actor.site, topic) ?? 0);
  const context = [...trail, opening, answer].filter((each) => typeof each === 'object');
  const stretch = await readStretch(db, actor, topic, { arrangement, spots, context, rows: all });
  const openingPost = stretch.posts.get(topic.first_post_id);
  const published = openingPost?.state === 'published';
  return {
    page,
    pages: arrangement.starts.length,
    total: arrangement.order.length,
    trail: trail.length === 0 && page > 1 && opening ? [opening] : trail,
    url: topicLink(actor.site, topic).url,
    replyCount: repliesIn(topic, published),
    tags: presentTags(actor.site, await tagsOf(db, topic.id)),
    description: published ? excerptOfHtml(openingPost.html, 160) : '',
    ...stretch,
  };
}

function trailTo(spot: Spot, nearest: number): (Spot | number)[] {
  const above = ancestorsOf(spot);
  const between = above.length - 2 - nearest;
  return between > 1 ? [...above.slice(0, 2), between, ...above.slice(-nearest)] : above;
}

interface Wanted {
  arrangement: Arrangement;
  spots: Spot[];
  /** Besides their parents. */
  context?: Spot[];
  /** Saves a query. */
  rows?: ThreadRow[] | null;
}

export async function readStretch(db: Db, actor: Actor, topic: TopicRow, wanted: Wanted): Promise<Stretch> {
  const { arrangement, spots, context = [] } = wanted;
  const ids = distinct(
    [...spots, ...context, ...spots.flatMap(({ parent }) => parent ?? [])].map(({ post }) => post.id),
  );
  const rows = wanted.rows?.filter(({ id }) => ids.includes(id)) ?? (await rowsById(db, topic, ids));
  // A post may have been deleted or held since the arrangement was made.
  const placed = rows.filter(placedOnPages(actor, topic));
  const posts = new Map(placed.map((row) => [row.id, presentInThread(actor, row)]));
  return { arrangement, posts, items: spots.flatMap(({ post }) => posts.get(post.id) ?? []) };
}

export function usualView(site: Site, topic: TopicRow): View {
  return site.categories.get(topic.category_id)?.default_view ?? 'tree';
}

/** What an angle from an address comes to in this topic. */
export function angleOn(site: Site, topic: TopicRow, asked: Angle): Angle {
  if (asked.branch) return asked;
  const usual = usualView(site, topic);
  return asked.chosen && asked.view !== usual ? asked : { view: usual };
}
