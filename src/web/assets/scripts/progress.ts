// The server takes a page for read when it is opened. This takes back what is out of sight, and reports it when reached.

import { all, base, one } from './dom.ts';
import { t } from './messages.ts';
import { fieldsWith } from './requests.ts';
import { keyOf, recall, remember } from './storage.ts';
import { idOf, isInSight, postWith, topic } from './topic.ts';

const REPORT_AFTER_MS = 500;

export function reportProgress(): void {
  const nextNew = one('.next-new');
  // Going back runs this again on an old copy of the page, which must not take back what was read on it.
  const key = keyOf('reached', `${base}/t/${topic}`);
  const reached = new Set(recall<string[]>(key, 'sessionStorage'));
  const unreadHere = nextNew?.dataset.unreadHere?.split(' ').filter(Boolean) ?? [];
  const unreadElsewhere = Number(nextNew?.dataset.unread) - unreadHere.length;
  const unreported: string[] = [];

  const unreached = unreadHere.filter((id) => {
    const post = postWith(id);
    return post && !reached.has(id) && (document.hidden || !isInSight(post));
  });
  for (const id of unreached) postWith(id)?.classList.add('unreached');
  // Each report waits for the one before, so that none can overtake the taking back.
  let sending = send('unread', unreached);

  const count = (): void => {
    const left = unreadElsewhere + all('.unreached').length;
    nextNew?.firstElementChild?.replaceChildren(left > 0 ? t('topic.nextNew', { count: left }) : t('post.nextNew'));
  };
  const report = (): void => {
    sending = sending.then(() => send('read', unreported.splice(0)));
  };
  const watch = new IntersectionObserver((changes) => {
    for (const { target: post } of changes.filter((change) => change.isIntersecting)) {
      watch.unobserve(post);
      post.classList.remove('unreached');
      reached.add(idOf(post));
      unreported.push(idOf(post));
    }
    remember(key, [...reached], 'sessionStorage');
    count();
    setTimeout(report, REPORT_AFTER_MS);
  });
  const watchFresh = (): void => {
    for (const post of all('.fresh')) if (!reached.has(idOf(post))) watch.observe(post);
  };

  for (const id of unreadHere) if (!unreached.includes(id)) reached.add(id);
  remember(key, [...reached], 'sessionStorage');
  count();
  watchFresh();
  document.addEventListener('arrived', watchFresh);
  addEventListener('pagehide', () => send('read', unreported.splice(0)));
}

async function send(name: 'read' | 'unread', ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  const body = fieldsWith(
    ['since', one('.next-new')?.dataset.opened ?? ''],
    ...ids.map((id): [string, string] => [name, id]),
  );
  const fields = new URLSearchParams([...body] as string[][]);
  await fetch(`${base}/t/${topic}/progress`, { method: 'POST', body: fields, keepalive: true }).catch(() => null);
}
