// The open page of a topic, as topic-bar.njk describes it.

import { all, element, onClick, one } from './dom.ts';
import { t } from './messages.ts';

export const bar = one('.topic-bar');

export const { topic = '', opening = '', query = '' } = bar?.dataset ?? {};

export function postWith(id: string | undefined): HTMLElement | null {
  return document.getElementById(`p${id}`);
}

export function idOf(post: Element): string {
  return post.id.slice(1);
}

/** Not within a folded branch. */
export function isUnfolded(post: Element): boolean {
  return !post.closest('details:not([open])');
}

export function isInSight(post: Element): boolean {
  const { top, bottom } = post.getBoundingClientRect();
  return isUnfolded(post) && top < innerHeight && bottom > (bar?.getBoundingClientRect().bottom ?? 0);
}

export function focusPost(post: HTMLElement): void {
  for (let fold = post.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null)
    fold.open = true;
  post.tabIndex = -1;
  post.focus({ preventScroll: true });
}

export function goTo(post: HTMLElement): void {
  focusPost(post);
  post.scrollIntoView();
  history.replaceState(history.state, '', `#${post.id}`);
}

/** The browser's copy of this page is now out of date, and going back to that copy must fetch another. */
export function noteChange(): void {
  history.replaceState('changed', '');
}

export function reloadIfChanged(): void {
  if (history.state !== 'changed') return;
  history.replaceState(null, '');
  if (howOpened() === 'back_forward') location.reload();
}

export function howOpened(): NavigationTimingType {
  return (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined)?.type ?? 'navigate';
}

/** Floats above the page, so that what it says moves no text. */
export function tray(): HTMLElement {
  return one('.tray') ?? document.body.appendChild(element('div', { className: 'tray', role: 'status' }));
}

const TOLD_FOR_MS = 8000;

export function tell(text: string, ...more: Node[]): void {
  const notice = element('div', { className: 'notice' }, element('p', {}, text), ...more);
  one('.notice', tray())?.remove();
  tray().prepend(notice);
  setTimeout(() => notice.remove(), TOLD_FOR_MS);
}

/** Keeps the bar in sight, with the title once the heading has scrolled away. */
export function pinBar(pinned: HTMLElement): void {
  pinned.classList.add('pinned');
  // A screen reader announces changes only to what was there before.
  tray();
  const watch = new IntersectionObserver((seen) => pinned.classList.toggle('stuck', !seen.at(-1)?.isIntersecting));
  for (const heading of all('h1')) watch.observe(heading);
}

export function copyLinks(): void {
  // Browsers offer the clipboard only over HTTPS.
  if (!navigator.clipboard) return;
  onClick('.permalink', ({ href }) =>
    navigator.clipboard.writeText(href).then(
      () => tell(t('script.linkCopied')),
      () => location.assign(href),
    ),
  );
}
