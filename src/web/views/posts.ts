import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { zoneOf } from '../../forum/access/actor.ts';
import type { Reading } from '../../forum/reading/catching-up.ts';
import type { Thread, View } from '../../forum/reading/thread.ts';
import { cache } from '../../forum/site/caches.ts';
import { AGES_VALID_MS } from '../../forum/time.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import type { Fragment } from '../http/prepared.ts';
import { fragment } from '../http/prepared.ts';
import { templates } from './environment.ts';
import { controlsOf, outline } from './outline.ts';

const rendered = cache<Fragment>({
  until: 'site',
  characters: 2_000_000,
  ttl: AGES_VALID_MS,
  sizeOf: ({ bytes }) => bytes.length + Buffer.poolSize,
});

/** The posts of a page. They name no reader and have no token, so members who get the same controls share them. */
export function renderPosts(
  actor: Actor,
  topic: TopicRow,
  thread: Thread,
  view: View,
  reading: Reading | null,
): Fragment {
  const perPost = controlsOf(actor, topic, thread.items, reading);
  const { language } = actor;
  const zone = zoneOf(actor);
  const flags = perPost.map(
    (own, at) => `${thread.items[at]?.id}:${Object.values(own).reduce((bits, on) => bits * 2 + Number(on), 0)}`,
  );
  const key = `${topic.id} ${topic.version} ${view} ${thread.page} ${language.tag} ${zone} ${flags} ${Boolean(reading?.newElsewhere)}`;
  const cached = actor.member && rendered.get(actor.site, key);
  if (cached) return cached;

  const controls = Object.fromEntries(thread.items.map((post, at) => [post.id, perPost[at]]));
  const posts = wordAll(language, thread.items);
  const opening = posts.find((post) => post.id === topic.first_post_id);
  const fresh = thread.items.filter((post) => controls[post.id]?.fresh).map((post) => post.id);
  const { base } = actor.site.config.address;
  const html = templates.render('forum/posts.njk', {
    base,
    language,
    zone,
    view,
    controls,
    opening,
    topic: { id: topic.id, authorId: topic.author_id, url: thread.url },
    replies: outline(
      posts.filter((post) => post !== opening),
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
  return actor.member ? rendered.offer(actor.site, key, fragment(html)) : fragment(html);
}
