import { element, onClick, one, showDialog } from './dom.ts';
import { t } from './messages.ts';

export function enlargePictures(): void {
  onClick('a.picture', (link) => {
    const alt = one<HTMLImageElement>('img', link)?.alt ?? '';
    const picture = element('img', { src: link.href, alt });
    // Scaled to the screen at first. A click shows every pixel.
    picture.onclick = () => picture.classList.toggle('whole');
    showDialog('enlarged', alt || t('composer.image'), picture);
  });
}
