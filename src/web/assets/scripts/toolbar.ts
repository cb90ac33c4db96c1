import { element, replaceText } from './editing.ts';

type Format = (selected: string) => [before: string, inside: string, after: string];

const around =
  (before: string, after = before): Format =>
  (selected) => [before, selected || 'text', after];
const eachLine =
  (prefix: string): Format =>
  (selected) => [`\n${prefix}`, (selected || 'text').replaceAll('\n', `\n${prefix}`), '\n'];

const FORMATS: Record<string, Format> = {
  Bold: around('**'),
  Italic: around('*'),
  Link: around('[', '](https://)'),
  Quote: eachLine('> '),
  Code: (selected) => (selected.includes('\n') ? around('\n```\n', '\n```\n') : around('`'))(selected),
  List: eachLine('- '),
};

export function toolbarFor(area: HTMLTextAreaElement): HTMLElement {
  const toolbar = element('div', { className: 'toolbar buttons', role: 'group', ariaLabel: 'Formatting' });
  for (const [name, format] of Object.entries(FORMATS)) {
    const onclick = (): void => {
      const start = area.selectionStart;
      const [before, inside, after] = format(area.value.slice(start, area.selectionEnd));
      replaceText(area, before + inside + after);
      area.setSelectionRange(start + before.length, start + before.length + inside.length);
    };
    toolbar.append(element('button', { type: 'button', textContent: name, onclick }));
  }
  return toolbar;
}
