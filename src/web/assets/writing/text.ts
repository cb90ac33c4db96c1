import { element } from '../scripts/dom.ts';
import type { Icon } from '../scripts/icons.ts';
import { iconHtml } from '../scripts/icons.ts';

export type Say = (text: string) => void;

export function replaceText(
  area: HTMLTextAreaElement,
  text: string,
  start = area.selectionStart,
  end = area.selectionEnd,
): void {
  area.focus();
  area.setSelectionRange(start, end);
  // The only way to edit that keeps the browser's own undo. It goes wherever the focus is.
  if (document.activeElement === area && document.execCommand(text ? 'insertText' : 'delete', false, text)) return;
  area.setRangeText(text, start, end, 'end');
  area.dispatchEvent(new Event('input', { bubbles: true }));
}

/** Inserts it as a paragraph of its own, after the line that the caret is in. */
export function insertBlock(area: HTMLTextAreaElement, block: string): void {
  const at = `${area.value}\n`.indexOf('\n', area.selectionEnd);
  const before = area.value.slice(0, at);
  const gap = before === '' || before.endsWith('\n\n') ? '' : before.endsWith('\n') ? '\n' : '\n\n';
  replaceText(area, `${gap}${block}\n\n`, at, at);
}

export function iconButton(icon: Icon, label: string, onclick: () => unknown): HTMLButtonElement {
  return element('button', {
    type: 'button',
    className: 'plain',
    innerHTML: iconHtml(icon),
    title: label,
    ariaLabel: label,
    onclick,
  });
}
