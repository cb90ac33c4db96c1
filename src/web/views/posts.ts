import { LRUCache } from 'lru-cache';
import type { TopicRow } from '../../db/rows.ts';
import { type Actor, zoneOf } from '../../forum/access/actor.ts';
import type { Reading } from '../../forum/reading/catching-up.ts';
import { cacheFor } from '../../forum/site/caches.ts';
import { MINUTE } from '../../forum/time.ts';
import type { Thread, View } from '../../forum/topics/thread.ts';
import { templates } from './environment.ts';
import { marksOf, outline } from './outline.ts';

const rendered = cacheFor(
  (site) => site,
  () =>
    new LRUCache<string, string>({ maxSize: 2_000_000, ttl: MINUTE / 2, sizeCalculation: (html) => html.length + 1 }),
);

/** The posts of a page. They name no reader and hold no token, so members with the same marks share them. */
export function renderPosts(
  actor: Actor,
  topic: TopicRow,
  thread: Thread,
  view: View,
  reading: Reading | null,
): string {
  const marks = Object.fromEntries(thread.items.map((post) => [post.id, marksOf(actor, topic, post, reading)]));
  const zone = zoneOf(actor);
  const flags = Object.entries(marks).map(
    ([id, mark]) => id + Object.values(mark).reduce((bits, on) => bits + Number(on), ':'),
  );
  const key = `${topic.id} ${topic.version} ${view} ${thread.page} ${zone} ${flags} ${Boolean(reading?.newElsewhere)}`;
  const cached = actor.member && rendered(actor.site).get(key);
  if (cached) return cached;

  const opening = thread.items.find((post) => post.id === topic.first_post_id);
  const fresh = thread.items.filter((post) => marks[post.id]?.fresh).map((post) => post.id);
  const { base } = actor.site.config.address;
  const html = templates.render('forum/posts.njk', {
    base,
    zone,
    view,
    marks,
    opening,
    topic: { id: topic.id, authorId: topic.author_id, url: thread.url },
    replies: outline(
      thread.items.filter((post) => post !== opening),
      view,
    ),
    onPage: thread.items.map((post) => post.id),
    nextNew: Object.fromEntries(
      fresh.map((id, index) => [
        id,
        fresh[index + 1] ? `#p${fresh[index + 1]}` : reading?.newElsewhere && `${base}/unread/${topic.id}`,
      ]),
    ),
  });
  // Guests' pages are cached whole.
  if (actor.member) rendered(actor.site).set(key, html);
  return html;
}
