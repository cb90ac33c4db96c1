import { element, onClick, one, showDialog } from './dom.ts';
import { t } from './messages.ts';

export function enlargePictures(): void {
  onClick('a.picture', (link) => {
    // What the browser chose to show, which is a still for those who want no motion.
    const { alt = '', currentSrc } = one<HTMLImageElement>('img', link) ?? {};
    const picture = element('img', { src: currentSrc || link.href, alt });
    // Scaled to the screen at first. A click shows every pixel.
    picture.onclick = () => picture.classList.toggle('whole');
    showDialog('enlarged', alt || t('composer.image'), picture);
  });
}
