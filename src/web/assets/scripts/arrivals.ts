// Replies that were written since the page was opened. They are offered, and join the page only when the reader asks.

import { all, base, button, element, one, parse } from './dom.ts';
import { foldOf } from './folds.ts';
import { t } from './messages.ts';
import { bar, goTo, idOf, opening, postWith, query, tell, topic, tray } from './topic.ts';

const SOONEST_MS = 10_000;
const LATEST_MS = 120_000;

/** See forum/reading/arrivals.ts. */
export interface Arrivals {
  ids: number[];
  complete: boolean;
  last: number;
  /** With `markup`: those not yet on the page, each in its branch, and what the folds above them now say. */
  posts: HTMLElement[];
  folds: HTMLElement[];
}

export async function fetchArrivals({ markup = false } = {}): Promise<Arrivals> {
  const asked = `after=${bar?.dataset.last}&markup=${markup}&${query.slice(1)}`;
  const { html, ...arrivals } = await (await fetch(`${base}/t/${topic}/replies/new?${asked}`)).json();
  const loose = parse(html);
  return {
    ...arrivals,
    posts: all('.post', loose).filter((post) => !postWith(idOf(post))),
    folds: all('[data-of]', loose),
  };
}

/** Asks less and less often while nothing happens, and not at all while the page is out of sight. */
export function watchForArrivals(): void {
  let wait = SOONEST_MS;
  let timer = setTimeout(look, wait);
  async function look(): Promise<void> {
    if (document.hidden) return;
    const arrivals = await fetchArrivals().catch(() => null);
    wait = arrivals && offer(arrivals) ? SOONEST_MS : Math.min(wait * 1.25, LATEST_MS);
    clearTimeout(timer);
    timer = setTimeout(look, wait);
  }
  document.addEventListener('visibilitychange', look);
}

/** Says whether that is news. */
export function offer({ ids, last, complete }: Arrivals): boolean {
  const count = ids.filter((id) => !postWith(String(id))).length;
  const shown = one('.offer');
  const label = t('script.arrived', { count: `${count}${complete ? '' : '+'}` });
  if (count === 0) {
    shown?.remove();
    if (bar && complete) bar.dataset.last = String(last);
  }
  if (count === 0 || shown?.textContent === label) return false;
  if (shown) shown.textContent = label;
  else tray().append(button(label, () => accept().catch(() => tell(t('script.offline'))), 'primary offer'));
  return true;
}

async function accept(): Promise<void> {
  const arrivals = await fetchArrivals({ markup: true });
  const [first] = arrivals.posts;
  const placed = arrivals.complete ? arrivals.posts.filter((post) => place(post, arrivals)) : [];
  if (first && !placed[0]) return open(first);
  for (const post of placed) post.classList.add('fresh');
  offer(arrivals);
  recountFolds(arrivals);
  if (placed[1] && !one('.next-new')) {
    const next = element('button', { className: 'next-new' }, element('span', {}, t('post.nextNew')));
    one('#act, .topic-bar > .menu')?.before(next);
  }
  if (placed[0]) goTo(placed[0]);
  document.dispatchEvent(new Event('arrived'));
}

function open(post: Element): void {
  location.assign(`${base}/p/${idOf(post)}${query}`);
}

/** Says whether the post belongs on this page. */
function place(post: HTMLElement, arrivals: Arrivals): boolean {
  const branch = post.parentElement as HTMLElement;
  const atTop = post.dataset.parent === opening && (!query.includes('branch') || postWith(opening));
  if (query.includes('newest')) {
    if (!one('[rel=prev]')) one('.tree')?.prepend(branch);
  } else if (query.includes('oldest') || atTop) {
    if (!one('[rel=next]')) one('.tree')?.append(branch);
  } else foldFor(post, arrivals)?.append(branch);
  return post.isConnected;
}

/** The fold of the post that this one answers, which gets one if it had no replies. */
export function foldFor(reply: HTMLElement, { folds }: Arrivals): HTMLElement | undefined {
  const parent = postWith(reply.dataset.parent);
  const fresh = folds.find((fold) => fold.dataset.of === reply.dataset.parent);
  if (!parent?.matches('.branch > *') || !fresh) return undefined;
  reply.parentElement?.classList.remove('detached');
  if (!foldOf(parent)) parent.after(fresh.cloneNode(true));
  return foldOf(parent) ?? undefined;
}

export function recountFolds({ folds }: Arrivals): void {
  for (const fold of folds)
    foldOf(postWith(fold.dataset.of))?.firstElementChild?.replaceChildren(...(fold.firstChild?.childNodes ?? []));
}
