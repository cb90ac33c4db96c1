import { base, element, replaceText } from './editing.ts';
import { t } from './messages.ts';

const TYPING_A_NAME = /(?<=^|[\s(])@([^\s@"]{1,30})$/u;

/** Offers names after an @. Arrow keys choose, Enter or Tab accepts, and Escape declines. */
export function completeMentions(area: HTMLTextAreaElement): HTMLElement {
  const list = element('div', {
    className: 'suggestions buttons',
    role: 'group',
    ariaLabel: t('script.members'),
    ariaLive: 'polite',
  });
  const typed = (): string | undefined => TYPING_A_NAME.exec(area.value.slice(0, area.selectionStart))?.[1];

  area.addEventListener('input', async () => {
    const start = typed();
    if (!start) return list.replaceChildren();
    const names: string[] = await fetch(`${base}/names?q=${encodeURIComponent(start)}`)
      .then((response) => response.json())
      .catch(() => []);
    if (start !== typed()) return;
    const accept = (name: string): void => {
      const mention = /^[\p{L}\p{M}\p{N}_]+$/u.test(name) ? name : `"${name}"`;
      replaceText(area, `${mention} `, area.selectionStart - (typed()?.length ?? 0));
    };
    list.replaceChildren(
      ...names.map((name, index) =>
        element('button', {
          type: 'button',
          textContent: name,
          className: index ? '' : 'chosen',
          onclick: () => accept(name),
        }),
      ),
    );
  });

  area.addEventListener('keydown', (event) => {
    const chosen = list.querySelector<HTMLElement>('.chosen');
    if (!chosen || event.ctrlKey || event.metaKey || event.isComposing) return;
    if (event.key === 'Enter' || event.key === 'Tab') chosen.click();
    else if (event.key === 'Escape') list.replaceChildren();
    else if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      const next = event.key === 'ArrowDown' ? chosen.nextElementSibling : chosen.previousElementSibling;
      chosen.classList.toggle('chosen', !next);
      next?.classList.add('chosen');
    } else return;
    event.preventDefault();
  });
  return list;
}
