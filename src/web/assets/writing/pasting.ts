import { isRich, markdownOf } from './markdown.ts';
import { insertBlock, replaceText } from './text.ts';

export function acceptPastes(area: HTMLTextAreaElement, upload: (files: File[]) => unknown): void {
  area.addEventListener('paste', (event) => {
    const { clipboardData: data } = event;
    if (!data) return;
    const [text, files] = [data.getData('text/plain'), [...data.files]];
    // A spreadsheet sends a picture of the text too. A file manager sends the files' names as text.
    const isOnlyFiles = files.length > 0 && text.split(/[\r\n]+/).every((line) => namesAFile(line, files));
    const markdown = isOnlyFiles ? '' : asMarkdown(area, text, data.getData('text/html'));
    if (!isOnlyFiles && !markdown) return;
    event.preventDefault();
    if (isOnlyFiles) upload(files);
    else if (/^(\||#|>|```|- |\d+\. )/.test(markdown) && area.selectionStart === area.selectionEnd)
      insertBlock(area, markdown);
    else replaceText(area, markdown);
  });
  area.addEventListener('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    upload(files);
  });
}

function namesAFile(line: string, files: File[]): boolean {
  return !line.trim() || files.some(({ name }) => line.endsWith(name) || line.endsWith(encodeURIComponent(name)));
}

/** Nothing, where the browser's own pasting of the plain text is right. */
function asMarkdown(area: HTMLTextAreaElement, text: string, html: string): string {
  const before = area.value.slice(0, area.selectionStart);
  if ((before.match(/^```/gm) ?? []).length % 2 === 1) return '';
  const selected = area.value.slice(area.selectionStart, area.selectionEnd);
  if (/^https?:\/\/\S+$/.test(text))
    return /^[^\n[\]]+$/.test(selected) && !selected.includes('://') ? `[${selected}](${text})` : '';
  // A parsed document runs no script and loads no image.
  const { body } = new DOMParser().parseFromString(html, 'text/html');
  return isRich(body) ? markdownOf(body) : '';
}
