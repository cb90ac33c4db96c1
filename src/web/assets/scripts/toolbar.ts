import { element, replaceText } from './editing.ts';
import { t } from './messages.ts';

type Format = (selected: string) => [before: string, inside: string, after: string];

const around =
  (before: string, after = before): Format =>
  (selected) => [before, selected || t('script.sampleText'), after];
const eachLine =
  (prefix: string): Format =>
  (selected) => [`\n${prefix}`, (selected || t('script.sampleText')).replaceAll('\n', `\n${prefix}`), '\n'];

const FORMATS: [name: string, format: Format][] = [
  [t('script.bold'), around('**')],
  [t('script.italic'), around('*')],
  [t('script.link'), around('[', '](https://)')],
  [t('script.quote'), eachLine('> ')],
  [t('script.code'), (selected) => (selected.includes('\n') ? around('\n```\n', '\n```\n') : around('`'))(selected)],
  [t('script.list'), eachLine('- ')],
];

export function toolbarFor(area: HTMLTextAreaElement): HTMLElement {
  const toolbar = element('div', { className: 'toolbar buttons', role: 'group', ariaLabel: t('script.formatting') });
  for (const [name, format] of FORMATS) {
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
