// What only members need.

import { loadComposer, writeInPlace } from './opening.ts';
import { all } from './scripts/dom.ts';
import { dropSentDraft, hasDraft, strayDrafts } from './scripts/drafts.ts';
import { reportProgress } from './scripts/progress.ts';
import { reactInPlace } from './scripts/reacting.ts';
import { bar } from './scripts/topic.ts';

dropSentDraft();

for (const form of all<HTMLFormElement>('.composer')) {
  const enhance = async (): Promise<unknown> => (await loadComposer()).enhance(form);
  if (form.id !== 'reply' || hasDraft(form.getAttribute('action') ?? '') || strayDrafts().length > 0) void enhance();
  else form.addEventListener('focusin', enhance, { once: true });
}

if (bar) {
  reportProgress();
  reactInPlace();
  writeInPlace();
}
