import { base, onClick } from './dom.ts';
import { keyOf, recall, remember } from './storage.ts';
import { idOf, postWith, query, topic } from './topic.ts';

/** Which branches of a topic the reader has folded, kept in their browser. */
export function rememberFolds(): void {
  const key = keyOf('folds', `${base}/t/${topic}`);
  const folded = (): string[] => recall(key) ?? [];
  // A branch that was asked for by itself is shown, whatever it was before.
  const shownAlone = new URLSearchParams(query).get('branch');
  for (const id of folded()) if (id !== shownAlone) foldOf(postWith(id))?.removeAttribute('open');

  const note = ({ target }: Event): void => {
    const fold = target as HTMLDetailsElement;
    const post = fold.previousElementSibling;
    if (!post || fold !== foldOf(post) || idOf(post) === shownAlone) return;
    const others = folded().filter((id) => id !== idOf(post));
    const now = fold.open ? others : [...others, idOf(post)];
    remember(key, now.length > 0 ? now : undefined);
  };
  // This event does not bubble.
  document.addEventListener('toggle', note, true);

  // A rail can be clicked far below its post, which would leave the reader somewhere else entirely.
  onClick<HTMLElement>('.branch > details[open] > summary', ({ parentElement: fold }) => {
    fold?.removeAttribute('open');
    fold?.parentElement?.scrollIntoView({ block: 'nearest' });
  });
}

export function foldOf(post: Element | null): HTMLDetailsElement | null {
  const next = post?.nextElementSibling;
  return next instanceof HTMLDetailsElement ? next : null;
}
