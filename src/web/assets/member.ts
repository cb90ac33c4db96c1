// What only members need.

import { loadComposer, writeInPlace } from './opening.ts';
import { all, button, element, one } from './scripts/dom.ts';
import { dropSentDraft, hasDraft, strayDrafts } from './scripts/drafts.ts';
import { t } from './scripts/messages.ts';
import { reportProgress } from './scripts/progress.ts';
import { reactInPlace } from './scripts/reacting.ts';
import { remember } from './scripts/storage.ts';
import { bar, reloadIfChanged } from './scripts/topic.ts';

dropSentDraft();

for (const form of all<HTMLFormElement>('.composer')) {
  const enhance = async (): Promise<unknown> => (await loadComposer()).enhance(form);
  if (form.id !== 'reply' || hasDraft(form.getAttribute('action') ?? '') || strayDrafts().length > 0) void enhance();
  else form.addEventListener('focusin', enhance, { once: true });
}

if (bar) {
  reloadIfChanged();
  reportProgress();
  reactInPlace();
  writeInPlace();
  if (!one('#reply')) showStrayDrafts();
}

/** Where no form is left to list them, they can at least be copied. */
function showStrayDrafts(): void {
  for (const { key, fields } of strayDrafts()) {
    const text = element('textarea', { value: fields.body, readOnly: true, rows: 4 });
    const discard = (): void => {
      if (!confirm(t('script.discard'))) return;
      remember(key);
      card.remove();
    };
    const label = element('label', {}, t('script.unsent'), text);
    const card = element('div', { className: 'card padded drafts' }, label, button(t('script.discardButton'), discard));
    one('main')?.append(card);
  }
}
