import { button, element, one, showDialog } from './dom.ts';
import { foldOf } from './folds.ts';
import { t } from './messages.ts';
import { keyOf, recall, remember } from './storage.ts';
import { currentPost, goToNextNew, goToParent, step } from './walking.ts';

const OFF = keyOf('keys off');

function pressInPost(selector: string): void {
  const post = currentPost();
  if (post) one(selector, post)?.click();
}

function toggleFold(): void {
  foldOf(currentPost() ?? null)?.toggleAttribute('open');
}

const KEYS: [key: string, meaning: string, act: () => unknown][] = [
  ['j', t('script.nextPost'), () => step(1)],
  ['k', t('script.previousPost'), () => step(-1)],
  ['p', t('script.parentPost'), goToParent],
  ['n', t('post.nextNew'), () => goToNextNew()],
  ['f', t('script.fold'), toggleFold],
  ['r', t('post.reply'), () => pressInPost('.reply')],
  ['l', t('script.like'), () => pressInPost('.like')],
  ['?', t('script.keys'), listKeys],
];

/** Single keys get in the way of some screen readers and of speech input, so they can be turned off. */
function listKeys(): void {
  const rows = KEYS.flatMap(([key, meaning]) => [
    element('dt', {}, element('kbd', {}, key)),
    element('dd', {}, meaning),
  ]);
  const box = element('input', { type: 'checkbox', checked: !recall(OFF) });
  box.onchange = () => remember(OFF, box.checked ? undefined : true);
  const title = t('script.keys');
  const choice = element('label', { className: 'check' }, box, t('script.useKeys'));
  showDialog(
    'card padded keys',
    title,
    element('h2', {}, title),
    element('dl', { className: 'facts' }, ...rows),
    choice,
  );
}

export function listenForKeys(): void {
  one('.topic-bar .menu > div')?.append(button(t('script.keys'), () => setTimeout(listKeys)));
  document.addEventListener('keydown', (event) => {
    const act = KEYS.find(([key]) => key === event.key)?.[2];
    const typing = (event.target as Element).closest('input, textarea, select, dialog');
    if (!act || typing || event.ctrlKey || event.metaKey || event.altKey || recall(OFF)) return;
    event.preventDefault();
    act();
  });
}
