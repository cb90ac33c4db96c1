import { base, one, parse } from './dom.ts';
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
  const answer = await fetch(url, { method: body ? 'POST' : 'GET', body, headers })
    .then((response) => response.json())
    .catch(() => ({ detail: t('script.unreachable') }));
  if (answer.detail) throw new Refused(answer.detail, answer.status);
  return answer;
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
