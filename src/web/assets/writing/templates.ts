// Choosing a category brings its template, unless the member has written something.

import { one, parse } from '../scripts/dom.ts';

export function followTemplates(form: HTMLFormElement, area: HTMLTextAreaElement): void {
  const select = one<HTMLSelectElement>('[data-templates] [name=categoryId]', form);
  // A form that has come back from the server starts with the member's own text, and not with a template.
  let template = one('.refused, .preview[autofocus]') ? '' : area.defaultValue;
  const isUntouched = (): boolean => !area.value.trim() || area.value === template;

  select?.addEventListener('change', async () => {
    const chosen = select.value;
    if (!isUntouched()) return;
    const response = await fetch(`${form.action}?categoryId=${chosen}`).catch(() => null);
    const theirs = response?.ok && one('textarea[name=body]', parse(await response.text()));
    if (!theirs || select.value !== chosen || !isUntouched()) return;
    template = theirs.textContent ?? '';
    area.defaultValue = template;
    area.value = template;
  });
}
