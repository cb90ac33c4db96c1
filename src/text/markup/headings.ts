import MarkdownIt, { type Token } from 'markdown-it';
import { slugOf } from '../slug.ts';
import { targetOf } from './images.ts';
import { readerText } from './reader.ts';

/** No id of the page around the text begins so. */
const PREFIX = 'section-';

/** Fits a post's headings under the page's own, whichever level the author began with. */
export function demoteHeadings(blocks: Token[], topLevel: number): void {
  const headings = blocks.filter((token) => token.type.startsWith('heading_'));
  const levelOf = (heading: Token) => Number(heading.tag.slice(1));
  const shift = topLevel - headings.reduce((top, heading) => Math.min(top, levelOf(heading)), 6);
  for (const heading of headings) heading.tag = `h${Math.min(levelOf(heading) + shift, 6)}`;
}

/** Gives each heading an id and a link to itself. The text's own links may leave out the prefix, as in `#fees`. */
export function anchorHeadings(blocks: Token[], tokens: Token[], label: string): void {
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  for (const [at, heading] of blocks.entries()) {
    const content = heading.type === 'heading_open' && blocks[at + 1]?.children;
    if (!content || content.length === 0) continue;
    const plain = slugOf(readerText(content));
    let [slug, count] = [plain, counts.get(plain) ?? 1];
    while (taken.has(slug)) slug = `${plain}-${++count}`;
    taken.add(slug);
    counts.set(plain, count);
    heading.attrSet('id', PREFIX + decodeURIComponent(slug));
    const open = new MarkdownIt.Token('link_open', 'a', 1);
    open.attrs = Object.entries({ class: 'anchor', href: `#${PREFIX}${slug}`, 'aria-label': label });
    content.push(open, new MarkdownIt.Token('link_close', 'a', -1));
  }
  for (const token of tokens) {
    const target = targetOf(token);
    if (target.startsWith('#') && taken.has(target.slice(1))) token.attrSet('href', `#${PREFIX}${target.slice(1)}`);
  }
}
