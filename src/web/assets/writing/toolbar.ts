import { element } from '../scripts/dom.ts';
import type { Icon } from '../scripts/icons.ts';
import { t } from '../scripts/messages.ts';
import { iconButton, replaceText } from './text.ts';

interface Format {
  icon: Icon;
  name: string;
  /** With Ctrl or ⌘. */
  key?: string;
  apply(area: HTMLTextAreaElement): void;
}

const FORMATS: Format[] = [
  { icon: 'bold', name: t('script.bold'), key: 'b', apply: (area) => surround(area, '**') },
  { icon: 'italic', name: t('script.italic'), key: 'i', apply: (area) => surround(area, '*') },
  { icon: 'link', name: t('script.link'), key: 'k', apply: link },
  { icon: 'quote', name: t('script.quote'), apply: (area) => prefixLines(area, '> ') },
  { icon: 'code', name: t('script.code'), key: 'e', apply: code },
  { icon: 'list', name: t('script.list'), apply: (area) => prefixLines(area, '- ') },
];

/** One stop for the Tab key. The arrows move within it. */
export function toolbarFor(area: HTMLTextAreaElement, ...more: HTMLButtonElement[]): HTMLElement {
  const modifier = /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl+';
  const formats = FORMATS.map(({ icon, name, key, apply }) => {
    const made = iconButton(icon, name, () => apply(area));
    if (key) made.title = `${name} (${modifier}${key.toUpperCase()})`;
    return made;
  });
  const buttons = [...formats, ...more];
  for (const each of buttons.slice(1)) each.tabIndex = -1;
  const toolbar = element(
    'div',
    { className: 'toolbar', role: 'toolbar', ariaLabel: t('script.formatting') },
    ...buttons,
  );
  toolbar.onkeydown = ({ key, target }) => {
    const by = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (by) buttons.at((buttons.indexOf(target as HTMLButtonElement) + by) % buttons.length)?.focus();
  };
  area.addEventListener('keydown', (event) => {
    const plain = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
    const format = plain && FORMATS.find(({ key }) => key === event.key.toLowerCase());
    if (!format) return;
    event.preventDefault();
    format.apply(area);
  });
  return toolbar;
}

/** Without the spaces at its ends, beside which Markdown would not take a mark. */
function selectionOf({ value, selectionStart, selectionEnd }: HTMLTextAreaElement): {
  start: number;
  end: number;
  text: string;
} {
  const selected = value.slice(selectionStart, selectionEnd);
  const start = selectionEnd - selected.trimStart().length;
  return { start, end: start + selected.trim().length, text: selected.trim() };
}

/** A second time takes the marks away again. */
function surround(area: HTMLTextAreaElement, before: string, after = before): void {
  const { start, end, text } = selectionOf(area);
  const stars = /\**$/.exec(area.value.slice(0, start))?.[0].length;
  const onlyBold = before === '*' && stars === 2;
  const marked = area.value.endsWith(before, start) && area.value.startsWith(after, end) && !onlyBold;
  const inside = marked ? text : text || t('script.sampleText');
  if (marked) replaceText(area, inside, start - before.length, end + after.length);
  else replaceText(area, before + inside + after, start, end);
  const from = start + (marked ? -before.length : before.length);
  area.setSelectionRange(from, from + inside.length);
}

function link(area: HTMLTextAreaElement): void {
  const { start, end, text } = selectionOf(area);
  const isAddress = /^https?:\/\/\S+$/.test(text);
  const [label, address] = isAddress ? [t('script.sampleText'), text] : [text || t('script.sampleText'), 'https://'];
  replaceText(area, `[${label}](${address})`, start, end);
  // What is still to be typed is selected.
  const [from, length] = text && !isAddress ? [start + label.length + 3, address.length] : [start + 1, label.length];
  area.setSelectionRange(from, from + length);
}

function code(area: HTMLTextAreaElement): void {
  if (selectionOf(area).text.includes('\n')) changeLines(area, (lines) => ['```', ...lines, '```']);
  else surround(area, '`');
}

function prefixLines(area: HTMLTextAreaElement, prefix: string): void {
  changeLines(area, (lines) =>
    lines.every((line) => line.startsWith(prefix))
      ? lines.map((line) => line.slice(prefix.length))
      : lines.map((line) => prefix + line),
  );
}

/** The whole of each line that the selection touches. */
function changeLines(area: HTMLTextAreaElement, change: (lines: string[]) => string[]): void {
  const { start, end } = selectionOf(area);
  const from = area.value.slice(0, start).lastIndexOf('\n') + 1;
  const to = `${area.value}\n`.indexOf('\n', end);
  replaceText(area, change(area.value.slice(from, to).split('\n')).join('\n'), from, to);
}
