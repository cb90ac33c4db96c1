// Moving from post to post.

import { all, base, onClick, one } from './dom.ts';
import { t } from './messages.ts';
import { goTo, howOpened, isInSight, isUnfolded, postWith, query, tell } from './topic.ts';

/** The post that has the focus or, if the reader has scrolled away from that, the first in sight. */
export function currentPost(): HTMLElement | undefined {
  return focusedPost() ?? all('.post').find(isInSight);
}

function focusedPost(): HTMLElement | undefined {
  const post = document.activeElement?.closest<HTMLElement>('.post');
  return post && isInSight(post) ? post : undefined;
}

/** The post that the last step led to. A click on "Next new" takes the focus from it. */
function lastReached(): HTMLElement | undefined {
  const post = postWith(location.hash.slice(2));
  return focusedPost() ?? (post && isInSight(post) ? post : undefined);
}

export function step(by: 1 | -1): void {
  const posts = all('.post').filter(isUnfolded);
  const from = focusedPost();
  const next = from ? posts[posts.indexOf(from) + by] : currentPost();
  const page = one<HTMLAnchorElement>(by > 0 ? '[rel=next]' : '[rel=prev]');
  if (next) goTo(next);
  else if (page) location.assign(by > 0 ? page.href : `${page.href}#pages`);
}

export function goToParent(): void {
  const id = currentPost()?.dataset.parent;
  const parent = postWith(id);
  if (parent) goTo(parent);
  else if (id) location.assign(`${base}/p/${id}${query}`);
}

export function goToNextNew(from = lastReached()): void {
  const posts = all('.post');
  const start = from ? posts.indexOf(from) + 1 : posts.findIndex(isInSight);
  const ahead = start < 0 ? [] : posts.slice(start);
  const next = ahead.find((post) => post.matches('.fresh')) ?? one('.unreached');
  const elsewhere = one('.next-new')?.dataset.elsewhere;
  if (next) goTo(next);
  else if (elsewhere) location.assign(elsewhere);
  else tell(t('script.noMoreNew'));
}

export function walkNewPosts(): void {
  onClick('.next-new, .onward', (link) => goToNextNew(link.closest<HTMLElement>('.post') ?? undefined));
}

/** Folds may hide the post that the address names, and an old address may name the wrong page for it. */
export function findLinkedPost(): void {
  const id = /^#p(\d+)$/.exec(location.hash)?.[1];
  const post = postWith(id);
  // On a reload, or on the way back, the browser knows better where the reader was.
  if (!id || howOpened() !== 'navigate') return;
  if (post) goTo(post);
  else void fetch(`${base}/p/${id}/fragment`).then(({ ok }) => ok && location.replace(`${base}/p/${id}${query}`));
}
