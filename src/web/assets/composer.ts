// Loaded when a member first writes.

import { all, one, parse } from './scripts/dom.ts';
import { focusPost, idOf, postWith, query } from './scripts/topic.ts';
import type { Editor } from './writing/editor.ts';
import { editorFor } from './writing/editor.ts';
import { quotationOf } from './writing/quoting.ts';
import { insertBlock, replaceText } from './writing/text.ts';

const editors = new WeakMap<HTMLFormElement, Editor>();
/** By the form's address, from the first click on, so that a second one opens no second form. */
const opened = new Map<string, Promise<Editor>>();
let lastUsed: Editor | undefined;

export function enhance(form: HTMLFormElement, close?: () => void): Editor {
  const editor = editors.get(form) ?? editorFor(form, close);
  editors.set(form, editor);
  form.oninput = () => {
    lastUsed = editor;
  };
  return editor;
}

interface Opening {
  selected?: Range;
  /** To bring a draft back, which must not take the reader there. */
  unasked?: boolean;
  /** Holds what was typed meanwhile. */
  standIn?: HTMLTextAreaElement;
}

/** Opens the form that `link` leads to within the link's post. Fails if that page has no form. */
export async function openInPlace(link: HTMLAnchorElement, { selected, unasked, standIn }: Opening): Promise<void> {
  const post = link.closest('.post') as HTMLElement;
  const whole = link.matches('.quote') && !selected;
  const quotation = selected
    ? quotationOf(post, selected)
    : whole && one('textarea', await fetchForm(link.href))?.textContent;
  const editor = await (opened.get(link.pathname) ?? open(link, post));
  if (unasked) return;
  lastUsed = editor;
  standIn?.remove();
  editor.write();
  if (quotation) insertBlock(editor.area, quotation.trim());
  if (standIn?.value) replaceText(editor.area, standIn.value, editor.area.value.length, editor.area.value.length);
  editor.area.form?.scrollIntoView({ block: 'nearest' });
}

/** Into the reply that is being written, so that it can quote several posts, or else into a new one. */
export async function quote(link: HTMLAnchorElement, selected: Range): Promise<void> {
  if (!lastUsed?.area.isConnected || !lastUsed.area.value.trim()) return openInPlace(link, { selected });
  lastUsed.write();
  insertBlock(lastUsed.area, quotationOf(link.closest('.post') as HTMLElement, selected));
}

function open(link: HTMLAnchorElement, post: HTMLElement): Promise<Editor> {
  const { pathname } = link;
  const editor = fetchForm(pathname + query).then((form) => {
    // The page has these ids already, in its other forms.
    const suffix = pathname.replaceAll('/', '-');
    for (const field of all('[id]', form)) field.id += suffix;
    for (const label of all<HTMLLabelElement>('label[for]', form)) label.htmlFor += suffix;
    for (const field of all('[aria-describedby]', form))
      field.setAttribute('aria-describedby', field.getAttribute('aria-describedby') + suffix);
    one('.preview', form)?.setAttribute('role', 'group');
    form.classList.toggle('editing', link.matches('.edit'));
    (postWith(idOf(post)) ?? post).append(form);
    return enhance(form, () => {
      const within = form.closest<HTMLElement>('.post');
      opened.delete(pathname);
      form.remove();
      if (within) focusPost(within);
    });
  });
  editor.catch(() => opened.delete(pathname));
  opened.set(pathname, editor);
  return editor;
}

async function fetchForm(url: string): Promise<HTMLFormElement> {
  const page = parse(await (await fetch(url)).text());
  const form = one<HTMLFormElement>('.composer', page);
  if (!form) throw new Error(one('main p', page)?.textContent ?? '');
  return form;
}
