import { dropDraft, readDraft, saveDraft } from './scripts/drafts.ts';
import { element, post, replaceText } from './scripts/editing.ts';
import { completeMentions } from './scripts/mentions.ts';
import { t } from './scripts/messages.ts';
import { toolbarFor } from './scripts/toolbar.ts';

type Say = (text: string) => void;

export function enhance(form: HTMLFormElement): void {
  const area = form.querySelector('textarea');
  if (!area || form.querySelector('.toolbar')) return;
  const status = element('p', { className: 'hint', role: 'status' });
  const say: Say = (text) => status.replaceChildren(text);
  area.before(toolbarFor(area));
  area.after(completeMentions(area), status);

  keepDraft(form, area, say);
  previewLive(form, area, say);
  acceptImages(form, area, say);
  area.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
}

/** Opens a copy of the topic's reply form under the post that `link` answers. */
export function replyInPlace(model: HTMLFormElement, link: HTMLAnchorElement, quotation: string, focus: boolean): void {
  const post = link.closest('.post');
  if (!post) return;
  const form = post.querySelector('form') ?? post.appendChild(copyOf(model, link, post));
  enhance(form);
  const area = form.querySelector('textarea');
  if (!area || !focus) return;
  const quoted = quotation && `${area.value && '\n\n'}${quotation.replace(/^/gm, '> ')}\n\n`;
  if (quoted) replaceText(area, quoted, area.value.length, area.value.length);
  area.focus();
}

function copyOf(model: HTMLFormElement, link: HTMLAnchorElement, post: Element): HTMLFormElement {
  const form = model.cloneNode(true) as HTMLFormElement;
  form.removeAttribute('id');
  form.setAttribute('action', link.pathname);
  for (const field of form.querySelectorAll('[id]')) field.id += `-${post.id}`;
  for (const label of form.querySelectorAll('label')) label.htmlFor += `-${post.id}`;
  form.querySelector('label')?.replaceChildren(t('reply.to', { name: post.querySelector('.name')?.textContent }));
  form.querySelector('.preview')?.setAttribute('aria-label', t('script.previewOf', { id: post.id.slice(1) }));
  form.reset();
  const onclick = (): void => {
    if (form.querySelector('textarea')?.value.trim() && !confirm(t('script.discard'))) return;
    dropDraft(link.pathname);
    form.remove();
    link.focus();
  };
  form
    .querySelector('[name=preview]')
    ?.after(element('button', { type: 'button', textContent: t('common.cancel'), onclick }));
  return form;
}

function keepDraft(form: HTMLFormElement, area: HTMLTextAreaElement, say: Say): void {
  const action = form.getAttribute('action');
  const fields = [
    ...form.querySelectorAll<HTMLInputElement>('[name=title], [name=tags], [name=body], [name=revision], [name=_seen]'),
  ];
  const save = (): void => {
    if (fields.every((field) => !field.value.trim())) dropDraft(action);
    else saveDraft(action, Object.fromEntries(fields.map((field) => [field.name, field.value])));
  };
  // A page that answers the form holds newer text than the draft, and so does a field already typed in.
  const draft =
    document.querySelector('.refused, .preview:not([hidden])') || area.value !== area.defaultValue
      ? undefined
      : readDraft(action);
  if (draft && fields.some((field) => field.value !== draft[field.name])) {
    // What it was based on comes back too, so that an old draft cannot silently overwrite a newer edit.
    for (const field of fields) field.value = draft[field.name] ?? field.value;
    say(t('script.draftRestored'));
  } else if (area.value !== area.defaultValue || document.querySelector('.refused')) save();
  form.addEventListener('input', save);
}

function previewLive(form: HTMLFormElement, area: HTMLTextAreaElement, say: Say): void {
  const preview = form.querySelector<HTMLElement>('.preview');
  let timer: number | undefined;
  const refresh = async (): Promise<void> => {
    const body = area.value;
    try {
      const { html } = body.trim() ? await post<{ html: string }>(form, '/preview', 'body', body) : { html: '' };
      // The server sanitises it exactly as it will the post.
      if (preview && body === area.value) Object.assign(preview, { innerHTML: html, hidden: !html });
    } catch (error) {
      say((error as Error).message);
    }
  };
  // Below the buttons, so that it does not push them away from under the pointer as it grows.
  if (preview) form.append(preview);
  form.querySelector('[name=preview]')?.setAttribute('hidden', '');
  area.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 350);
  });
  if (area.value) void refresh();
}

function acceptImages(form: HTMLFormElement, area: HTMLTextAreaElement, say: Say): void {
  let uploading = 0;
  const upload = async (files: File[], event: Event): Promise<void> => {
    if (files.length > 0) event.preventDefault();
    uploading++;
    try {
      for (const file of files) {
        say(t('script.uploading', { name: file.name }));
        const { url } = await post<{ url: string }>(form, '/uploads', 'image', file);
        replaceText(area, `${area.value && '\n'}![${t('composer.image')}](${url})\n`);
        say(t('script.imageAdded'));
      }
    } catch (error) {
      say((error as Error).message);
    }
    uploading--;
  };
  const picker = form.querySelector<HTMLInputElement>('[type=file]');
  picker?.addEventListener('change', (event) => {
    void upload([...(picker.files ?? [])], event);
    picker.value = '';
  });
  area.addEventListener('paste', (event) => upload([...(event.clipboardData?.files ?? [])], event));
  area.addEventListener('drop', (event) => upload([...(event.dataTransfer?.files ?? [])], event));
  form.addEventListener('submit', (event) => {
    if (uploading === 0) return;
    event.preventDefault();
    say(t('script.stillUploading'));
  });
}
