import { base, button, element } from '../scripts/dom.ts';
import { t } from '../scripts/messages.ts';
import { fieldsWith, request } from '../scripts/requests.ts';
import type { Say } from './text.ts';

/** The two tabs, which show either the text or its preview in one place. */
export function tabsFor(
  area: HTMLTextAreaElement,
  preview: HTMLElement,
  say: Say,
): { tabs: HTMLElement; write(): void } {
  const writing = button(t('script.write'), write, 'plain');
  const previewing = button(t('common.preview'), showPreview, 'plain');

  const [, id = '', verb] = /\/p\/(\d+)\/(\w+)$/.exec(area.form?.getAttribute('action') ?? '') ?? [];
  // Whom a name means depends on the post that is edited or answered.
  const about: [string, string] = [verb === 'edit' ? 'postId' : 'parentId', id];

  function show(previewed: boolean): void {
    // As tall as the text was, so that the buttons below stay where they are.
    preview.style.minHeight = `${area.offsetHeight || preview.offsetHeight}px`;
    [area.hidden, preview.hidden] = [previewed, !previewed];
    [writing.ariaPressed, previewing.ariaPressed] = [String(!previewed), String(previewed)];
  }

  function write(): void {
    show(false);
    area.focus();
  }

  async function showPreview(): Promise<void> {
    try {
      const { html } = await request<{ html: string }>(`${base}/preview`, fieldsWith(['body', area.value], about));
      // The server sanitises it exactly as it will the post.
      if (html) preview.innerHTML = html;
      else preview.textContent = t('script.nothingToPreview');
      show(true);
    } catch (error) {
      say((error as Error).message);
    }
  }

  show(false);
  for (const event of ['input', 'restored', 'reset']) area.form?.addEventListener(event, () => show(false));
  // A browser cannot point at a missing text that is hidden.
  area.addEventListener('invalid', write);
  return { tabs: element('div', { className: 'modes' }, writing, previewing), write };
}
