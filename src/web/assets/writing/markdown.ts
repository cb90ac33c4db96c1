// Rich text as Markdown, for what is pasted and what is quoted.

import Turndown from 'turndown';
import { all, base } from '../scripts/dom.ts';

const converter = new Turndown({
  headingStyle: 'atx',
  codeBlockStyle: 'fenced',
  bulletListMarker: '-',
  emDelimiter: '*',
  hr: '---',
});

const escapeCommonMark = converter.escape;
/** What would otherwise become a mention, an emoji or struck text. */
const OUR_MARKUP = /~(?=~)|(?<!\w)@|(?<!\w):(?=[\w\\+-]+:)/g;

// A backslash within an address would become part of it.
converter.escape = (text) =>
  text
    .split(/((?:https?:\/\/|www\.)\S+)/)
    .map((piece, at) => (at % 2 ? piece : escapeCommonMark(piece).replace(OUR_MARKUP, '\\$&')))
    .join('');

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
  // Posts keep their line breaks, so one needs no mark, and two make a paragraph.
  .addRule('break', {
    filter: 'br',
    replacement: (_, node) => (node.previousSibling?.nodeName === 'BR' ? '\n\n' : '\n'),
  })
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
      for (const lineEnd of all('br', node)) lineEnd.replaceWith('\n');
      const code = (node.textContent ?? '').replace(/\n$/, '');
      const language = /language-([\w+#-]+)/.exec(node.querySelector('code')?.className ?? '')?.[1] ?? '';
      const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length)) + 1);
      return `\n\n${fence}${language}\n${code}\n${fence}\n\n`;
    },
  })
  .addRule('table', { filter: 'table', replacement: (_, node) => `\n\n${tableOf(node as HTMLTableElement)}\n\n` });

function tableOf({ rows }: HTMLTableElement): string {
  const textOf = (cell: HTMLElement): string => markdownOf(cell).replace(/\s+/g, ' ').replaceAll('|', '\\|');
  const cells: string[][] = [...rows].map(() => []);
  for (const [down, row] of [...rows].entries()) {
    for (const cell of row.cells) {
      // A cell goes in the first place that no merged cell has taken, and leaves its own other places empty.
      const across = [...(cells[down] ?? []), undefined].indexOf(undefined);
      for (const [below, covered] of cells.slice(down, down + (cell.rowSpan || 1)).entries()) {
        for (let n = 0; n < cell.colSpan; n++) covered[across + n] = below + n === 0 ? textOf(cell) : '';
      }
    }
  }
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
