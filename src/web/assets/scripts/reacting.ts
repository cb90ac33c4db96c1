// Liking, bookmarking, voting and following, without leaving the page.

import { all, onClick } from './dom.ts';
import { t } from './messages.ts';
import type { Outcome } from './requests.ts';
import { fetchPost, request } from './requests.ts';
import { idOf, noteChange, tell } from './topic.ts';

export function reactInPlace(): void {
  onClick<HTMLButtonElement>('.like', (pressed) => press(pressed, () => showLikes(pressed)));
  onClick<HTMLButtonElement>('.bookmark', (pressed) =>
    press(pressed, ({ text = '' }) => {
      showBookmark(pressed);
      tell(text);
    }),
  );
  onClick<HTMLButtonElement>('.poll button', (pressed) => press(pressed, ({ text = '' }) => showPoll(pressed, text)));
  onClick<HTMLButtonElement>('.topic-bar [name=level]', (pressed) =>
    press(pressed, ({ text = '' }) => {
      showFollowing(pressed.value);
      tell(text);
    }),
  );
}

async function press(pressed: HTMLButtonElement, then: (outcome: Outcome) => unknown): Promise<void> {
  if (pressed.ariaBusy) return;
  pressed.ariaBusy = 'true';
  const action = pressed.getAttribute('formaction') ?? pressed.form?.action ?? '';
  const fields = new FormData(pressed.form ?? undefined);
  if (pressed.name) fields.set(pressed.name, pressed.value);
  try {
    await then(await request(action, fields));
    noteChange();
  } catch (error) {
    tell((error as Error).message);
  }
  pressed.ariaBusy = null;
}

/** The button itself stays, and so keeps the focus. */
async function showLikes(pressed: HTMLButtonElement): Promise<void> {
  const post = pressed.closest('.post');
  const now = post && (await fetchPost(idOf(post)))?.querySelector('.like');
  if (!now) return;
  for (const { name, value } of now.attributes) pressed.setAttribute(name, value);
  pressed.replaceChildren(...now.childNodes);
}

function showBookmark(pressed: HTMLButtonElement): void {
  const added = pressed.value === '1';
  pressed.value = added ? '0' : '1';
  pressed.textContent = added ? t('bookmark.remove') : t('bookmark.add');
  const menu = pressed.closest('details');
  menu?.removeAttribute('open');
  menu?.querySelector('summary')?.focus();
}

async function showPoll(pressed: HTMLButtonElement, text: string): Promise<void> {
  const post = pressed.closest('.post');
  const now = post && (await fetchPost(idOf(post)))?.querySelector('.poll');
  if (now) pressed.form?.replaceWith(now);
  now?.querySelector('button')?.focus({ preventScroll: true });
  tell(text);
}

function showFollowing(level: string): void {
  const [toggle, mute] = all<HTMLButtonElement>('.topic-bar [name=level]');
  if (!toggle || !mute) return;
  toggle.value = level === 'normal' ? 'following' : 'normal';
  toggle.textContent = { following: t('follow.unfollow'), muted: t('follow.unmute') }[level] ?? t('follow.follow');
  mute.hidden = level === 'muted';
}
