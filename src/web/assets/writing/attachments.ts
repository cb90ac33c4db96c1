// Uploads images and files into the text, and lists those that it has.

import { base, element, one } from '../scripts/dom.ts';
import { t } from '../scripts/messages.ts';
import { fieldsWith } from '../scripts/requests.ts';
import type { Say } from './text.ts';
import { iconButton, insertBlock, replaceText } from './text.ts';
import { upload } from './uploading.ts';

const UPLOADED = /!\[[^\]\n]*\]\((\/uploads\/\w+\.webp)\)\n{0,2}|\[((?:\\.|[^\]\n\\])*)\]\(\/files\/\w+\)\n{0,2}/g;

export class Attachments {
  readonly list = element('span', { className: 'buttons' });
  readonly progress = element('progress', { max: 100, hidden: true, ariaLabel: t('common.progress') });
  private readonly names = new Map<string, string>();
  private uploading = 0;

  constructor(
    private readonly area: HTMLTextAreaElement,
    private readonly say: Say,
    private readonly complain: Say,
  ) {
    for (const event of ['input', 'restored', 'reset'])
      area.form?.addEventListener(event, () => setTimeout(() => this.show()));
    this.show();
  }

  get isBusy(): boolean {
    return this.uploading > 0;
  }

  async upload(files: File[]): Promise<void> {
    const problems: string[] = [];
    let added = '';
    this.uploading++;
    for (const file of files) {
      try {
        added = await (this.isImage(file) ? this.addImage(file) : this.addFile(file));
      } catch (error) {
        problems.push(`${file.name}: ${(error as Error).message}`);
      }
    }
    this.progress.hidden = --this.uploading === 0;
    this.complain(problems.join(' '));
    this.say(added);
  }

  /** A drawing, or an editor's own format, is no picture for a page. */
  private isImage({ type, name }: File): boolean {
    return /[./](jpe?g|png|gif|webp|avif|hei[cf])$/i.test(type || name);
  }

  private async addImage(file: File): Promise<string> {
    const { url } = await this.send<{ url: string }>(file, '/uploads', fieldsWith(['image', file]));
    this.names.set(url, file.name);
    insertBlock(this.area, `![${t('composer.image')}](${url})`);
    return t('script.imageAdded');
  }

  private async addFile(file: File): Promise<string> {
    const megabytes = Number(one('.pickers', this.area.form ?? undefined)?.dataset.megabytes);
    if (file.size > megabytes * 2 ** 20) throw new Error(t('file.tooLarge', { megabytes }));
    const { link } = await this.send<{ link: string }>(file, `/files?name=${encodeURIComponent(file.name)}`, file);
    insertBlock(this.area, link);
    return t('script.fileAdded');
  }

  private send<T>({ name }: File, path: string, body: File | FormData): Promise<T> {
    this.say(t('script.uploading', { name }));
    Object.assign(this.progress, { hidden: false, value: 0 });
    return upload(base + path, body, (value) => Object.assign(this.progress, { value }));
  }

  private show(): void {
    const chips = Array.from(this.area.value.matchAll(UPLOADED), ({ 0: whole, 1: url = '', 2: label, index }) => {
      const name = label?.replace(/\\(.)/g, '$1') ?? this.names.get(url) ?? t('composer.image');
      const remove = (): void => replaceText(this.area, '', index, index + whole.length);
      return element(
        'span',
        { className: 'badge chip' },
        name,
        iconButton('close', t('script.remove', { name }), remove),
      );
    });
    this.list.replaceChildren(...chips);
  }
}
