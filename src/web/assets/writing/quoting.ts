import { all, element, one } from '../scripts/dom.ts';
import { idOf } from '../scripts/topic.ts';
import { markdownOf } from './markdown.ts';

/** It begins with its author's name, which links to the post. */
export function quotationOf(post: Element, selected: Range): string {
  const piece = element('div', {}, withSurroundings(selected));
  for (const mail of all('.plain', piece)) keepLineEnds(mail);
  const name = (one('header .name', post)?.textContent ?? '').replace(/[*_&]/g, '\\$&');
  return `[${name} ↑](/p/${idOf(post)})\n\n${markdownOf(piece)}`.replace(/^/gm, '> ').replace(/^> $/gm, '>');
}

/** A copy of the selection, within those of the elements around it that give it its form. */
function withSurroundings(selected: Range): Node {
  const { commonAncestorContainer: common, startContainer: start } = selected;
  const around = common instanceof Element ? common : common.parentElement;
  const contents = selected.cloneContents();
  if (around?.matches('tr')) return element('table', {}, element('tr', {}, contents));
  if (around?.matches('table, thead, tbody')) return element('table', {}, contents);
  const block = around?.closest('pre, .plain') ?? (around?.matches('ul, ol') ? around : null);
  if (!block) return contents;
  const copy = block.cloneNode() as Element;
  if (copy instanceof HTMLOListElement)
    copy.start += Math.max(
      0,
      [...block.children].findIndex((item) => item.contains(start)),
    );
  copy.append(contents);
  return copy;
}

/** An imported mail has its lines as text, which HTML's rules would run together. */
function keepLineEnds(mail: Element): void {
  for (const text of [...mail.childNodes].filter((node) => node instanceof Text)) {
    text.replaceWith(
      ...text.data
        .split('\n')
        .flatMap((line, at) => (at ? [element('br'), line] : [line]))
        .filter(Boolean),
    );
  }
}
