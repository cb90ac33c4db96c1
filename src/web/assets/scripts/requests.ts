import { all, base, one, parse } from './dom.ts';
import { t } from './messages.ts';
import { query } from './topic.ts';

/** The server's own explanation, or ours if it could not be reached. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly status = 0,
  ) {
    super(message);
  }
}

/** What a form led to. See `conclude` in web/http/redirects.ts. */
export interface Outcome {
  to: string;
  text?: string;
  undo?: number;
}

export async function request<T>(url: string, body?: FormData): Promise<T> {
  const headers = { Accept: 'application/json', 'Folkmoot-In-Place': '1' };
  const ask = () =>
    fetch(url, { method: body ? 'POST' : 'GET', body, headers })
      .then((response) => response.json())
      .catch(() => ({ detail: t('script.unreachable') }));
  let answer = await ask();
  // It may be only the answer that was lost. A form with this field does its work once, however often it is sent.
  if (answer.detail && !answer.status && body?.has('_once')) answer = await ask();
  if (answer.status === 403 && body && (await renewToken(body))) answer = await ask();
  if (answer.detail) throw new Refused(answer.detail, answer.status);
  return answer;
}

/** After the same member has signed in again in another tab. Says whether the token had changed. */
export async function renewToken(body: FormData): Promise<boolean> {
  const html = await fetch(`${base}/contact`).then(
    (response) => response.text(),
    () => '',
  );
  const page = new DOMParser().parseFromString(html, 'text/html');
  const token = one<HTMLInputElement>('[name=_csrf]', page)?.value;
  const sameMember = page.documentElement.dataset.member === document.documentElement.dataset.member;
  if (!token || token === body.get('_csrf') || !sameMember) return false;
  for (const field of all<HTMLInputElement>('[name=_csrf]')) field.value = token;
  body.set('_csrf', token);
  return true;
}

/** With the page's token. */
export function fieldsWith(...fields: [name: string, value: string | File][]): FormData {
  const body = new FormData();
  body.set('_csrf', one<HTMLInputElement>('[name=_csrf]')?.value ?? '');
  for (const [name, value] of fields) body.append(name, value);
  return body;
}

/** A post as the server would show it now. */
export async function fetchPost(id: string): Promise<HTMLElement | null> {
  return one('.post', parse((await request<{ html: string }>(`${base}/p/${id}/fragment${query}`)).html));
}
