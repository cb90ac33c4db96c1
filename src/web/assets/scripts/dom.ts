import { t } from './messages.ts';

export const base = document.documentElement.dataset.base ?? '';

export function one<E extends Element = HTMLElement>(selector: string, within: ParentNode = document): E | null {
  return within.querySelector<E>(selector);
}

export function all<E extends Element = HTMLElement>(selector: string, within: ParentNode = document): E[] {
  return [...within.querySelectorAll<E>(selector)];
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(label: string, onclick: () => unknown, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick }, label);
}

/** For markup from the forum's own server. */
export function parse(html: string): DocumentFragment {
  return element('template', { innerHTML: html }).content;
}

/** Takes over plain clicks on whatever matches, now or later. With a key held, a link opens as the browser sees fit. */
export function onClick<E extends Element = HTMLAnchorElement>(selector: string, handle: (target: E) => unknown): void {
  document.addEventListener('click', (event) => {
    const target = (event.target as Element).closest<E>(selector);
    if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    handle(target);
  });
}

/** A dialog that goes when it is closed, by its button, by Escape or by a click beside it. */
export function showDialog(className: string, label: string, ...children: Node[]): HTMLDialogElement {
  const close = (): void => dialog.close();
  const dialog = element('dialog', { className, ariaLabel: label }, button(t('script.close'), close), ...children);
  dialog.addEventListener('click', ({ target }) => target === dialog && close());
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
