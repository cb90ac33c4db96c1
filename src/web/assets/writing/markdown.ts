// Rich text as Markdown, for what is pasted and what is quoted.

import Turndown from 'turndown';
import { all, base, element, one } from '../scripts/dom.ts';
import { idOf } from '../scripts/topic.ts';

const converter = new Turndown({
  headingStyle: 'atx',
  codeBlockStyle: 'fenced',
  bulletListMarker: '-',
  emDelimiter: '*',
  hr: '---',
  br: '',
});

// What would otherwise become a mention, an emoji or struck text.
const escapeCommonMark = converter.escape;
converter.escape = (text) => escapeCommonMark(text).replace(/~(?=~)|(?<!\w)@|(?<!\w):(?=[\w\\+-]+:)/g, '\\$&');

const styleOf = (node: Element): string => node.getAttribute('style') ?? '';
const isBold = (node: Element): boolean => /font-weight:\s*(bold|[6-9]00)/.test(styleOf(node));
const isItalic = (node: Element): boolean => /font-style:\s*italic/.test(styleOf(node));

/** The server puts the forum's sub-path before an address within it. */
const withinForum = (address: string): string =>
  address.startsWith(`${base}/`) ? address.slice(base.length) : address;
const asTarget = (address: string): string =>
  withinForum(address).replace(/[ ()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);

converter
  .remove(['script', 'style', 'title'])
  .addRule('struck', { filter: ['s', 'del'], replacement: (text) => `~~${text}~~` })
  // Word processors mark emphasis with styles, and Google Docs wraps everything in a <b> that is not bold.
  .addRule('styled', {
    filter: (node) =>
      node.nodeName === 'SPAN' || (node.nodeName === 'B' && /font-weight:\s*normal/.test(styleOf(node))),
    replacement(text, node) {
      const marks = (isBold(node) ? '**' : '') + (isItalic(node) ? '*' : '');
      return text.trim() && !node.closest('h1, h2, h3, h4, h5, h6') ? marks + text + marks : text;
    },
  })
  .addRule('link', {
    filter: 'a',
    replacement(text, node) {
      const address = node.getAttribute('href') ?? '';
      if (node.matches('.mention')) return node.textContent?.replace(/^@(.*)/, '@"$1"') ?? '';
      if (node.matches('.picture') || !text.trim() || !/^(https?:|mailto:|ftp:|\/)/i.test(address)) return text;
      return node.textContent === address ? address : `[${text.trim().replace(/\s+/g, ' ')}](${asTarget(address)})`;
    },
  })
  .addRule('image', {
    filter: 'img',
    replacement(_, node) {
      const [address, description] = [node.getAttribute('src') ?? '', converter.escape(node.getAttribute('alt') ?? '')];
      return /^(https?:|\/)/i.test(address) ? `![${description}](${asTarget(address)})` : description;
    },
  })
  .addRule('code', {
    filter: 'pre',
    replacement(_, node) {
      const code = (node.textContent ?? '').replace(/\n$/, '');
      const language = /language-([\w+#-]+)/.exec(node.querySelector('code')?.className ?? '')?.[1] ?? '';
      const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length)) + 1);
      return `\n\n${fence}${language}\n${code}\n${fence}\n\n`;
    },
  })
  .addRule('table', { filter: 'table', replacement: (_, node) => `\n\n${tableOf(node as HTMLTableElement)}\n\n` });

function tableOf({ rows }: HTMLTableElement): string {
  const textOf = (cell: HTMLElement): string => markdownOf(cell).replace(/\s+/g, ' ').replaceAll('|', '\\|');
  const cells = [...rows].map((row) =>
    [...row.cells].flatMap((cell) => [textOf(cell), ...Array(cell.colSpan - 1).fill('')]),
  );
  const width = Math.max(0, ...cells.map((row) => row.length));
  if (width < 2) return cells.flat().join('\n');
  const line = (row: string[]): string => `| ${Array.from({ length: width }, (_, at) => row[at] ?? '').join(' | ')} |`;
  const [head = [], ...body] = cells;
  return [head, Array(width).fill('---'), ...body].map(line).join('\n');
}

export function markdownOf(content: HTMLElement): string {
  return converter.turndown(content);
}

/** Code editors colour their text with spans too, and their plain text is the better copy. */
export function isRich(content: HTMLElement): boolean {
  if (content.querySelector(':scope > div[style*="white-space: pre"][style*="monospace"]')) return false;
  const formatting = 'a[href], b, strong, i, em, s, del, code, pre, ul, ol, table, blockquote, h1, h2, h3, h4, h5, h6';
  return (
    content.querySelector(formatting) !== null || all('span', content).some((span) => isBold(span) || isItalic(span))
  );
}

/** It begins with its author's name, which links to the post. */
export function quotationOf(post: Element, selected: Range): string {
  const around = selected.commonAncestorContainer;
  const block = (around instanceof Element ? around : around.parentElement)?.closest('pre, ul, ol');
  const piece = element('div');
  (block ? piece.appendChild(block.cloneNode()) : piece).appendChild(selected.cloneContents());
  const name = (one('header .name', post)?.textContent ?? '').replace(/[*_&]/g, '\\$&');
  return `[${name} ↑](/p/${idOf(post)})\n\n${markdownOf(piece)}`.replace(/^/gm, '> ').replace(/^> $/gm, '>');
}
