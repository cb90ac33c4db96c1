// Opens the form for a reply or an edit within its post.

import type * as Composer from './composer.ts';
import { all, button, element, onClick, one } from './scripts/dom.ts';
import { hasDraft } from './scripts/drafts.ts';
import { t } from './scripts/messages.ts';
import { tell } from './scripts/topic.ts';

let failures = 0;

export function loadComposer(): Promise<typeof Composer> {
  // A browser remembers that an address failed, so each new try needs another.
  const loading = import(`${document.documentElement.dataset.composer}${failures ? `?${failures}` : ''}`);
  loading.catch(() => failures++);
  return loading;
}

export function writeInPlace(): void {
  onClick('.post .reply, .post .quote, .post .edit', open);

  for (const link of all<HTMLAnchorElement>('.post .reply, .post .edit')) {
    const belongsBelow = link.pathname === one('#reply')?.getAttribute('action');
    if (belongsBelow || !hasDraft(link.pathname)) continue;
    loadComposer()
      .then((composer) => composer.openInPlace(link, { unasked: true }))
      .catch(() => null);
  }

  offerToQuote();
}

async function open(link: HTMLAnchorElement): Promise<void> {
  const post = link.closest('.post') as HTMLElement;
  const selected = link.matches('.edit') ? undefined : selectionIn(post);
  // It takes what is typed until the form has come, which would otherwise be read as shortcuts.
  const standIn =
    one<HTMLTextAreaElement>('.stand-in', post) ??
    element('textarea', { className: 'stand-in', ariaLabel: t('reply.yours') });
  post.append(standIn);
  standIn.focus();
  try {
    await (await loadComposer()).openInPlace(link, { selected, standIn });
  } catch (error) {
    // Any other error means that the link's page has a refusal to show. `fetch` and `import` throw this kind.
    if (error instanceof TypeError) tell(t('script.offline'));
    else if (standIn.value) tell((error as Error).message);
    else location.assign(link.href);
  }
}

/** The part of the selection that is in the post's text. A triple click selects a little more. */
function selectionIn(post: Element | null | undefined): Range | undefined {
  const selection = getSelection();
  const text = post?.querySelector('.prose:not(.preview)');
  const range = selection?.rangeCount ? selection.getRangeAt(0).cloneRange() : undefined;
  if (!text || !range || !text.contains(range.startContainer)) return undefined;
  if (!text.contains(range.endContainer)) range.setEnd(text, text.childNodes.length);
  return String(range).trim() ? range : undefined;
}

function offerToQuote(): void {
  let quote = (): void => {};
  const offer = button(t('post.quote'), () => quote(), 'primary quote-offer');
  // Pressing it must not clear the selection first.
  offer.onmousedown = (event) => event.preventDefault();

  document.addEventListener('selectionchange', () => {
    const start = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0).startContainer : undefined;
    const post = start?.parentElement?.closest('.post');
    const [selected, link] = [selectionIn(post), post && one<HTMLAnchorElement>('.reply', post)];
    if (!selected || !link) return offer.remove();
    quote = async () => {
      offer.remove();
      await (await loadComposer()).quote(link, selected);
    };
    const { left, top, bottom } = selected.getBoundingClientRect();
    // Above, where it hides none of the post's buttons, unless a phone puts its own menu there or that is out of sight.
    const above = top > 110 && !matchMedia('(pointer: coarse)').matches;
    offer.style.top = `${scrollY + (above ? top - 42 : bottom + 8)}px`;
    offer.style.left = `${Math.min(left, innerWidth - 120)}px`;
    if (!offer.isConnected) one('main')?.append(offer);
  });
}
