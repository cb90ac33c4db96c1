// What every reader gets. Everything works without it. Members also get `member.ts`, which loads `composer.ts` when needed.

import { watchForArrivals } from './scripts/arrivals.ts';
import { rememberFolds } from './scripts/folds.ts';
import { listenForKeys } from './scripts/keys.ts';
import { closeMenus } from './scripts/menus.ts';
import { t } from './scripts/messages.ts';
import { enlargePictures } from './scripts/pictures.ts';
import { bar, copyLinks, pinBar } from './scripts/topic.ts';
import { findLinkedPost, walkNewPosts } from './scripts/walking.ts';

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

if (document.documentElement.dataset.zoneChosen === undefined) localTimes();
closeMenus();
tickBoxes();
enlargePictures();
if (bar) {
  pinBar(bar);
  rememberFolds();
  findLinkedPost();
  walkNewPosts();
  listenForKeys();
  copyLinks();
  watchForArrivals();
}
