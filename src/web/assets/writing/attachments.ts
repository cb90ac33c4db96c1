// Uploads images into the text, and lists those that it shows.

import { base, element } from '../scripts/dom.ts';
import { t } from '../scripts/messages.ts';
import { fieldsWith, request } from '../scripts/requests.ts';
import type { Say } from './text.ts';
import { iconButton, insertBlock, replaceText } from './text.ts';

const IMAGE = /!\[[^\]\n]*\]\((\/uploads\/\w+\.webp)\)\n{0,2}/g;

export class Attachments {
  readonly list = element('span', { className: 'buttons' });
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
    this.uploading++;
    for (const file of files) {
      this.say(t('script.uploading', { name: file.name }));
      try {
        const { url } = await request<{ url: string }>(`${base}/uploads`, fieldsWith(['image', file]));
        this.names.set(url, file.name);
        insertBlock(this.area, `![${t('composer.image')}](${url})`);
      } catch (error) {
        problems.push(`${file.name}: ${(error as Error).message}`);
      }
    }
    this.uploading--;
    this.complain(problems.join(' '));
    this.say(problems.length < files.length ? t('script.imageAdded') : '');
  }

  private show(): void {
    const chips = Array.from(this.area.value.matchAll(IMAGE), ({ 0: whole, 1: url = '', index }) => {
      const name = this.names.get(url) ?? t('composer.image');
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
