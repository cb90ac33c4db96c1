import type { Token } from 'markdown-it';
import type { Language } from '../messages/language.ts';
import { ENGLISH } from '../messages/language.ts';
import { msg } from '../messages/message.ts';
import type { WordFilter } from '../words/filter.ts';
import { sanitizeRendered } from './allowlist.ts';
import { targetOf } from './images.ts';
import { renderMail } from './mail.ts';
import { markdown, parseMarkdown } from './markdown.ts';
import { mentionOf } from './mentions.ts';
import { plainParagraphs, renderPlain } from './plain.ts';
import { censorTokens } from './reader.ts';

export type Format = 'markdown' | 'mail';

export interface RenderOptions {
  filter: WordFilter;
  /** The site's sub-path: '' or, say, '/forum'. */
  base: string;
  /** For the site's own pages: links are followed, and headings start at h2. */
  trusted?: boolean;
  /** For the few labels within a post. */
  language?: Language;
}

const UNTRUSTED_REL = 'nofollow ugc';
const { escapeHtml } = markdown.utils;

Object.assign(markdown.renderer.rules, {
  table_open: openTable,
  table_close: () => '</table></div>\n',
  fence: renderCode,
  code_block: renderCode,
  image: (tokens: Token[], at: number) => `<img${markdown.renderer.renderAttrs(tokens[at] as Token)}>`,
});

/** A post as safe, censored HTML. */
export function renderHtml(source: string, format: Format, options: RenderOptions): string {
  const { filter, trusted, language = ENGLISH } = options;
  if (format === 'mail') return renderMail(source, filter, trusted ? null : UNTRUSTED_REL, language);
  const plain = plainParagraphs(source);
  if (plain) return renderPlain(plain, filter);

  const { blocks, tokens } = parseMarkdown(source);
  censorTokens(tokens, filter);
  unlinkCensoredMentions(tokens, filter);
  demoteHeadings(blocks, trusted ? 2 : 3);
  for (const token of tokens) setAttributes(token, options);
  return sanitizeRendered(markdown.renderer.render(blocks, markdown.options, { language }));
}

/** The address of a mention would spell out the name that was just masked. */
function unlinkCensoredMentions(tokens: Token[], filter: WordFilter): void {
  for (const [at, token] of tokens.entries()) {
    const name = mentionOf(token);
    if (!name || (tokens[at + 1]?.content === `@${name}` && filter.censor(name) === name)) continue;
    token.hidden = true;
    (tokens[at + 2] as Token).hidden = true;
  }
}

/** Fits a post's headings under the page's own, whichever level the author began with. */
function demoteHeadings(blocks: Token[], topLevel: number): void {
  const headings = blocks.filter((token) => token.type.startsWith('heading_'));
  const levelOf = (heading: Token) => Number(heading.tag.slice(1));
  const shift = topLevel - headings.reduce((top, heading) => Math.min(top, levelOf(heading)), 6);
  for (const heading of headings) heading.tag = `h${Math.min(levelOf(heading) + shift, 6)}`;
}

function setAttributes(token: Token, { filter, base, trusted }: RenderOptions): void {
  switch (token.type) {
    case 'link_open':
      if (/^\/(?!\/)/.test(targetOf(token))) token.attrSet('href', base + targetOf(token));
      if (!trusted && !mentionOf(token)) token.attrSet('rel', UNTRUSTED_REL);
      break;
    case 'image':
      token.attrSet('src', base + targetOf(token));
      token.attrSet('alt', token.content);
      token.attrSet('loading', 'lazy');
      break;
    case 'th_open':
    case 'td_open': {
      // The content security policy forbids inline styles.
      const style = token.attrGet('style');
      if (style) token.attrs = [['class', String(style).replace('text-align:', 'align-')]];
      break;
    }
    case 'fence': {
      const language = /^\s*([\w+#-]{1,30})(?!\S)/.exec(token.info)?.[1];
      if (language && filter.censor(language) === language) token.attrSet('class', `language-${language}`);
      break;
    }
  }
}

function renderCode(tokens: Token[], at: number): string {
  const token = tokens[at] as Token;
  return `<pre tabindex="0"><code${markdown.renderer.renderAttrs(token)}>${escapeHtml(token.content)}</code></pre>\n`;
}

/** Whatever scrolls sideways must be within reach of the keyboard. */
function openTable(_tokens: Token[], _at: number, _options: unknown, { language }: { language: Language }): string {
  const label = escapeHtml(language.word(msg('post.table')));
  return `<div class="table-scroll" tabindex="0" role="group" aria-label="${label}"><table>\n`;
}
