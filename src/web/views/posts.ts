import type { TopicRow } from '../../db/rows.ts';
import { type Actor, zoneOf } from '../../forum/access/actor.ts';
import type { Reading } from '../../forum/reading/catching-up.ts';
import type { Thread, View } from '../../forum/reading/thread.ts';
import type { Mark } from '../../forum/review/marks.ts';
import { cache } from '../../forum/site/caches.ts';
import { AGES_VALID_MS } from '../../forum/time.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { type Fragment, fragment } from '../http/prepared.ts';
import { templates } from './environment.ts';
import { controlsOf, outline } from './outline.ts';

const rendered = cache<Fragment>({
  until: 'site',
  characters: 2_000_000,
  ttl: AGES_VALID_MS,
  sizeOf: ({ bytes }) => bytes.length + Buffer.poolSize,
});

type Controls = ReturnType<typeof controlsOf>[number];

interface PostsOnPage {
  topic: TopicRow;
  thread: Thread;
  view: View;
  /** One for each of the thread's posts. */
  controls: Controls[];
  newElsewhere: boolean;
  marks: Map<number, Mark>;
}

/** The posts of a page. They name no reader and have no token, so members who get the same controls share them. */
export function renderPosts(
  actor: Actor,
  topic: TopicRow,
  thread: Thread,
  view: View,
  reading: Reading | null,
  marks: Map<number, Mark>,
): Fragment {
  const controls = controlsOf(actor, topic, thread.items, reading);
  const page = { topic, thread, view, controls, marks, newElsewhere: Boolean(reading?.newElsewhere) };
  // Guests' pages are cached whole, and marks change without the topic's version.
  if (!actor.member || marks.size > 0) return fill(actor, page);
  const key = keyOf(actor, page);
  return rendered.get(actor.site, key) ?? rendered.offer(actor.site, key, fill(actor, page));
}

function keyOf(actor: Actor, { topic, thread, view, controls, newElsewhere }: PostsOnPage): string {
  let key = `${topic.id} ${topic.version} ${view} ${thread.page} ${actor.language.tag} ${zoneOf(actor)} ${newElsewhere}`;
  for (const [at, own] of controls.entries()) key += ` ${thread.items[at]?.id}:${bitsOf(own)}`;
  return key;
}

function bitsOf(controls: Controls): number {
  let bits = 0;
  for (const name in controls) bits = bits * 2 + Number(controls[name as keyof Controls]);
  return bits;
}

function fill(actor: Actor, { topic, thread, view, controls, newElsewhere, marks }: PostsOnPage): Fragment {
  const { language } = actor;
  const { base } = actor.site.config.address;
  const posts = wordAll(language, thread.items);
  const opening = posts.find((post) => post.id === topic.first_post_id);
  const replies = posts.filter((post) => post !== opening);
  const fresh = posts.filter((_, at) => controls[at]?.fresh).map((post) => post.id);
  const afterLast = newElsewhere && `${base}/unread/${topic.id}`;
  const html = templates.render('forum/posts.njk', {
    base,
    language,
    zone: zoneOf(actor),
    view,
    controls: new Map(posts.map((post, at) => [post.id, controls[at]])),
    marks: new Map(wordAll(language, [...marks])),
    shownAt: Date.now(),
    opening,
    topic: { id: topic.id, authorId: topic.author_id, url: thread.url },
    replies: outline(replies, view),
    onPage: posts.map((post) => post.id),
    nextNew: Object.fromEntries(fresh.map((id, at) => [id, fresh[at + 1] ? `#p${fresh[at + 1]}` : afterLast])),
  });
  return fragment(html);
}
