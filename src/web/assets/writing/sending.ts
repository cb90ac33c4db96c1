// Sends a form from a topic's page, and puts the result where the form was.

import { fetchArrivals, foldFor, offer, recountFolds } from '../scripts/arrivals.ts';
import { all, base, element, one } from '../scripts/dom.ts';
import { t } from '../scripts/messages.ts';
import type { Outcome } from '../scripts/requests.ts';
import { fetchPost, Refused, request } from '../scripts/requests.ts';
import { focusPost, idOf, isInSight, noteChange, postWith, tell } from '../scripts/topic.ts';

/** These have pages of their own: signing in again, and both versions of an edit. */
const NEEDS_A_PAGE = [401, 409];

/** Calls `sent` once the server has it. */
export async function sendInPlace(form: HTMLFormElement, sent: () => void): Promise<void> {
  const action = form.getAttribute('action') ?? '';
  const retitled = all<HTMLInputElement>('[name=title], [name=tags]', form).some(
    (field) => field.value !== field.defaultValue,
  );
  let outcome: Outcome;
  try {
    outcome = await request(action, new FormData(form));
  } catch (error) {
    if (error instanceof Refused && NEEDS_A_PAGE.includes(error.status)) return form.submit();
    throw error;
  }
  const post = form.closest<HTMLElement>('.post');
  const stillThere = isInSight(form);
  sent();
  noteChange();
  if (retitled) return location.reload();
  const id = /\d+/.exec(outcome.to)?.[0] ?? '';
  const shown = await (post && action.endsWith('/edit') ? showEdit(post) : showReply(id, post)).catch(() => null);
  if (!shown) return location.assign(base + outcome.to);
  // A reader who has gone on meanwhile is not pulled back.
  if (stillThere) {
    focusPost(shown);
    shown.scrollIntoView({ block: 'nearest' });
  }
  tell(outcome.text ?? '', ...undoFor(outcome));
}

async function showEdit(post: HTMLElement): Promise<HTMLElement | null> {
  const edited = await fetchPost(idOf(post));
  if (!edited) return null;
  // A reply to it may be half written.
  edited.append(...all('.composer', post));
  post.replaceWith(edited);
  return edited;
}

/** Right beneath the post that it answers, though the next visit finds it after any earlier answers. */
async function showReply(id: string, answered: HTMLElement | null): Promise<HTMLElement | null> {
  const arrivals = await fetchArrivals({ markup: true });
  const reply = arrivals.posts.find((post) => idOf(post) === id);
  const branch = reply?.parentElement;
  if (!reply || !branch) return postWith(id);
  const fold = foldFor(reply, arrivals);
  if (fold) fold.firstElementChild?.after(branch);
  else if (!answered) one('.tree')?.append(branch);
  else if (answered.matches('.card')) one('.tree')?.prepend(branch);
  else answered.parentElement?.after(branch);
  recountFolds(arrivals);
  offer(arrivals);
  return reply;
}

function undoFor({ undo }: Outcome): HTMLElement[] {
  if (!undo) return [];
  const made = element('button', { formAction: `${base}/actions/${undo}/undo` }, t('undo.button'));
  made.setAttribute('form', 'act');
  return [made];
}
