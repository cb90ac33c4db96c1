// Small comforts for every page. Everything works without this, and the composer loads only when it is wanted.

import type * as Composer from './composer.ts';
import { dropDraft, hasDraft } from './scripts/drafts.ts';
import { t } from './scripts/messages.ts';

const { composer: composerUrl, base = '', zoneChosen } = document.documentElement.dataset;
const loadComposer = (): Promise<typeof Composer> => import(composerUrl ?? '');

function enhanceComposers(): void {
  const sent = document.querySelector<HTMLElement>('[data-sent]')?.dataset.sent;
  if (sent) dropDraft(base + sent);

  for (const form of document.querySelectorAll<HTMLFormElement>('.composer')) {
    const enhance = async (): Promise<void> => (await loadComposer()).enhance(form);
    if (form.id !== 'reply' || hasDraft(form.getAttribute('action'))) void enhance();
    else form.addEventListener('focusin', enhance, { once: true });
  }

  const model = document.querySelector<HTMLFormElement>('#reply')?.cloneNode(true) as HTMLFormElement | undefined;
  if (!model) return;
  for (const link of document.querySelectorAll<HTMLAnchorElement>('a.reply')) {
    const open = (quotation: string, focus: boolean): Promise<void> =>
      loadComposer().then((composer) => composer.replyInPlace(model, link, quotation, focus));
    if (hasDraft(link.pathname) && link.pathname !== model.getAttribute('action')) void open('', false);
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const selection = getSelection();
      const selected = link
        .closest('.post')
        ?.querySelector('.prose')
        ?.contains(selection?.anchorNode ?? null);
      open(selected ? String(selection).trim() : '', true).catch(() => location.assign(link.href));
    });
  }
}

function closeMenus(): void {
  const close = (keep?: Node): void => {
    for (const menu of document.querySelectorAll<HTMLDetailsElement>('.menu[open]'))
      menu.open = menu.contains(keep ?? null);
  };
  document.addEventListener('click', (event) => close(event.target as Node));
  document.addEventListener('keydown', (event) => event.key === 'Escape' && close());
}

function tickBoxes(): void {
  for (const all of document.querySelectorAll<HTMLInputElement>('[data-tick-all]')) {
    const { form } = all;
    const boxes = [...document.querySelectorAll<HTMLInputElement>('[type=checkbox][name=ids]')].filter(
      (box) => box.form === form,
    );
    all.closest('[hidden]')?.removeAttribute('hidden');
    document.addEventListener('change', ({ target }) => {
      if (target === all) for (const box of boxes) box.checked = all.checked;
      const ticked = boxes.filter((box) => box.checked).length;
      all.checked = ticked === boxes.length;
      form?.querySelector('[data-ticked]')?.replaceChildren(ticked ? t('script.selected', { count: ticked }) : '');
    });
  }
}

/** A reader who has chosen no zone gets their browser's. */
function localTimes(): void {
  const locale = t('script.dateLocale');
  for (const time of document.querySelectorAll('time')) {
    const date = new Date(time.dateTime);
    const day = date.toLocaleDateString(locale, { dateStyle: 'medium' });
    const clock = date.toLocaleTimeString(locale, { hour: '2-digit', minute: '2-digit', timeZoneName: 'short' });
    const full = t('script.moment', { day, clock });
    if (time.textContent === time.title) time.textContent = full;
    else if (time.title.includes(time.textContent)) time.textContent = day;
    time.title = full;
  }
}

if (composerUrl) enhanceComposers();
if (zoneChosen === undefined) localTimes();
closeMenus();
tickBoxes();
