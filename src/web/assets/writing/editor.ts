// Turns the plain form of macros/forms.njk into the composer.

import { all, button, element, one } from '../scripts/dom.ts';
import { randomId } from '../scripts/drafts.ts';
import { t } from '../scripts/messages.ts';
import { bar } from '../scripts/topic.ts';
import { Attachments } from './attachments.ts';
import { completionFor } from './completion.ts';
import { DraftKeeper } from './keeping.ts';
import { acceptPastes } from './pasting.ts';
import { tabsFor } from './previewing.ts';
import { sendInPlace } from './sending.ts';
import { followTemplates } from './templates.ts';
import type { Say } from './text.ts';
import { iconButton } from './text.ts';
import { toolbarFor } from './toolbar.ts';

export interface Editor {
  area: HTMLTextAreaElement;
  /** Shows the text, if the preview was showing, and puts the caret in it. */
  write(): void;
}

/** With `close`, it is a form that was opened within a post and goes away again. */
export function editorFor(form: HTMLFormElement, close?: () => void): Editor {
  const area = one('textarea[name=body]', form) as HTMLTextAreaElement;
  const preview = one('.preview', form) as HTMLElement;
  const picker = one('[type=file]', form) as HTMLInputElement;
  const status = element('span', { className: 'hint', role: 'status' }, t('composer.hint'));
  const problem = element('p', { className: 'error', role: 'alert' });
  const say: Say = (text) => text !== status.textContent && status.replaceChildren(text);

  const attachments = new Attachments(area, say, (text) => problem.replaceChildren(text));
  const drafts = new DraftKeeper(form, say);
  const { list: suggestions, pickEmoji } = completionFor(area);
  const { tabs, write } = tabsFor(area, preview, say);
  const emoji = iconButton('smile', t('script.emoji'), pickEmoji);
  const toolbar = toolbarFor(
    area,
    emoji,
    iconButton('clip', t('script.attach'), () => picker.click()),
  );
  toolbar.addEventListener('click', write, true);

  form.classList.add('enhanced');
  area.before(element('div', { className: 'tools' }, toolbar, tabs));
  area.after(preview, suggestions);
  picker.closest('.pickers')?.setAttribute('hidden', '');
  const buttons = one('.sending', form) as HTMLElement;
  for (const replaced of all('[name=preview], .hint', buttons)) replaced.remove();
  buttons.before(attachments.progress, problem, drafts.others);
  buttons.prepend(attachments.list, status);

  const cancel = (): void => {
    if (drafts.isChanged() && !confirm(t('script.discard'))) return;
    drafts.drop();
    close?.();
  };
  if (close) one('a', buttons)?.replaceWith(button(t('common.cancel'), cancel, 'plain'));

  followTemplates(form, area);
  acceptPastes(area, (files) => attachments.upload(files));
  picker.multiple = true;
  if (one('[name=attachment]', form)) picker.accept = '';
  picker.onchange = () => {
    void attachments.upload([...(picker.files ?? [])]);
    picker.value = '';
  };
  form.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });

  const sent = (): void => {
    drafts.drop();
    close?.();
    form.reset();
    // Or the same words, sent again on purpose, would be taken for a double click.
    for (const once of all<HTMLInputElement>('[name=_once]', form)) once.value = randomId();
  };
  form.addEventListener('submit', async (event) => {
    if (bar || attachments.isBusy) event.preventDefault();
    problem.textContent = attachments.isBusy ? t('script.stillUploading') : '';
    if (!bar || attachments.isBusy || area.readOnly) return;
    // What was typed while it is on its way would be thrown away with the form.
    area.readOnly = true;
    say(t('script.sending'));
    await sendInPlace(form, sent).catch((error: Error) => problem.replaceChildren(error.message));
    say(t('composer.hint'));
    area.readOnly = false;
  });
  return { area, write };
}
