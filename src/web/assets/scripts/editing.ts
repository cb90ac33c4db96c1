import { t } from './messages.ts';
export const base = document.documentElement.dataset.base ?? '';

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), properties);
}

export function replaceText(
  area: HTMLTextAreaElement,
  text: string,
  start = area.selectionStart,
  end = area.selectionEnd,
): void {
  area.focus();
  area.setSelectionRange(start, end);
  // The only way to edit that keeps the browser's own undo.
  if (document.execCommand('insertText', false, text)) return;
  area.setRangeText(text, start, end, 'end');
  area.dispatchEvent(new Event('input', { bubbles: true }));
}

/** Posts with the form's token, and throws the server's own explanation if it refuses. */
export async function post<T>(form: HTMLFormElement, path: string, name: string, value: string | File): Promise<T> {
  const body = new FormData();
  body.set('_csrf', String(new FormData(form).get('_csrf')));
  body.set(name, value);
  const answer = await fetch(base + path, { method: 'POST', body, headers: { Accept: 'application/json' } })
    .then((response) => response.json())
    .catch(() => ({ detail: t('script.unreachable') }));
  if (answer.detail) throw new Error(answer.detail);
  return answer;
}
