import MarkdownIt, { type Token } from 'markdown-it';
import cjkFriendly from 'markdown-it-cjk-friendly';
import type { Message } from '../messages/message.ts';
import { readEmoji } from './emoji.ts';
import { linkForeignImages } from './images.ts';
import { depthProblem, linkSizeProblem, tableSizeProblem } from './limits.ts';
import { readMention } from './mentions.ts';
import { linkWww } from './www.ts';

export const LINK_SCHEMES = ['http', 'https', 'ftp', 'mailto'];

export const markdown = new MarkdownIt({ html: false, breaks: true, linkify: true, maxNesting: 50 });
// Chinese and Japanese put no space after `**注意：**`, and CommonMark alone would not end the emphasis there.
markdown.use(cjkFriendly).use(linkWww);
markdown.inline.ruler.push('mention', readMention);
markdown.inline.ruler.push('emoji', readEmoji);
markdown.core.ruler.push('images', linkForeignImages);
markdown.validateLink = (url) => {
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url.trim())?.[1];
  return !scheme || LINK_SCHEMES.includes(scheme.toLowerCase());
};
// In a post, //name is far more often a comment in code than an address.
markdown.linkify.add('//', null);

export interface Document {
  blocks: Token[];
  /** The blocks and the inline tokens within them, in reading order. */
  tokens: Token[];
  /** The limit that the source is over, in which case it was kept as one block of code. */
  problem: Message | null;
}

export function parseMarkdown(source: string): Document {
  const oversize = tableSizeProblem(source);
  if (oversize) return asTyped(source, oversize);
  const blocks = markdown.parse(source, {});
  const tokens: Token[] = [];
  for (const block of blocks) {
    if (block.children) for (const child of block.children) tokens.push(child);
    else tokens.push(block);
  }
  const problem = depthProblem(tokens) ?? linkSizeProblem(tokens);
  return problem ? asTyped(source, problem) : { blocks, tokens, problem };
}

function asTyped(source: string, problem: Message): Document {
  const code = Object.assign(new MarkdownIt.Token('code_block', 'code', 0), { content: source, block: true });
  return { blocks: [code], tokens: [code], problem };
}
