import { all, one } from './dom.ts';

/** A menu closes on Escape, on a choice, and when a click or the focus goes elsewhere. */
export function closeMenus(): void {
  const close = (unlessIn?: EventTarget | null): void => {
    for (const menu of all<HTMLDetailsElement>('.menu[open]')) {
      if (unlessIn instanceof Node && menu.contains(unlessIn)) continue;
      const focused = document.activeElement;
      if (focused === document.body || menu.contains(focused)) one('summary', menu)?.focus({ preventScroll: true });
      menu.open = false;
    }
  };
  document.addEventListener('click', ({ target }) => close((target as Element).closest('a, button') ? null : target));
  document.addEventListener('keyup', ({ key, target }) => key === 'Tab' && close(target));
  document.addEventListener('keydown', ({ key }) => key === 'Escape' && close());
}
