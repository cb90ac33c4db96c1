// Offers names after an @, and emoji after a colon. Arrow keys choose, Enter or Tab accepts, and Escape declines.

import { base, button, element, one } from '../scripts/dom.ts';
import { t } from '../scripts/messages.ts';
import { request } from '../scripts/requests.ts';
import { replaceText } from './text.ts';

interface Choice {
  label: string;
  text: string;
  /** For screen readers, where the label is only a picture. */
  name?: string;
}

interface Source {
  /** Its first group is what to look up, and the whole match is replaced. */
  typing: RegExp;
  find(start: string): Promise<Choice[]>;
}

const NAMES: Source = {
  typing: /(?<![\w@/])@"?([^\s@"][^\n@"]{0,29})$/u,
  async find(start) {
    const names = await request<string[]>(`${base}/names?q=${encodeURIComponent(start)}`);
    // A space after a whole name ends it, unless a longer one goes on from there.
    const open = start.endsWith(' ')
      ? names.filter((name) => name.length > start.length && name[start.length - 1] === ' ')
      : names;
    // Where nothing is left to complete, Enter must give a new line.
    if (String(open).toLowerCase() === start.toLowerCase() && !/[^\p{L}\p{M}\p{N}]/u.test(start)) return [];
    return open.map((name) => ({
      label: name,
      text: /^[\p{L}\p{M}\p{N}]+$/u.test(name) ? `@${name} ` : `@"${name}" `,
    }));
  },
};

const EMOJI: Source = {
  typing: /(?<=^|[\s(]):([a-z+][a-z\d_+-]{1,29})$/,
  async find(start) {
    const found = await request<{ name: string; emoji: string }[]>(`${base}/emoji?q=${encodeURIComponent(start)}`);
    return found.map(({ name, emoji }) => ({ label: start ? `${emoji} ${name}` : emoji, name, text: `${emoji} ` }));
  },
};

export function completionFor(area: HTMLTextAreaElement): { list: HTMLElement; pickEmoji(): Promise<void> } {
  const list = element('div', {
    className: 'suggestions buttons',
    role: 'group',
    ariaLabel: t('script.suggestions'),
    ariaLive: 'polite',
  });
  const beforeCaret = (): string => area.value.slice(0, area.selectionStart);

  async function suggest(source: Source, start: string, replaced: number): Promise<void> {
    const asked = beforeCaret();
    const choices = await source.find(start).catch(() => []);
    if (asked !== beforeCaret()) return;
    const accept = ({ text }: Choice): void => replaceText(area, text, asked.length - replaced, asked.length);
    const buttons = choices.map((choice, at) =>
      Object.assign(
        button(choice.label, () => accept(choice), at ? '' : 'chosen'),
        { ariaLabel: choice.name ?? null },
      ),
    );
    list.replaceChildren(...buttons);
  }

  area.addEventListener('input', () => {
    list.replaceChildren();
    for (const source of [EMOJI, NAMES]) {
      const [typed, start] = source.typing.exec(beforeCaret().slice(-40)) ?? [];
      if (typed && start) return void suggest(source, start, typed.length);
    }
  });
  area.addEventListener('click', () => list.replaceChildren());

  area.addEventListener('keydown', (event) => {
    const chosen = one('.chosen', list);
    if (!chosen || event.ctrlKey || event.metaKey || event.isComposing) return;
    const [next, previous] = [chosen.nextElementSibling, chosen.previousElementSibling];
    if (event.key === 'Enter' || event.key === 'Tab') chosen.click();
    else if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      chosen.className = '';
      ((event.key === 'ArrowDown' ? next : previous) ?? chosen).className = 'chosen';
    } else return list.replaceChildren();
    event.preventDefault();
  });

  async function pickEmoji(): Promise<void> {
    area.focus();
    if (list.hasChildNodes()) list.replaceChildren();
    else await suggest(EMOJI, '', 0);
  }
  return { list, pickEmoji };
}
