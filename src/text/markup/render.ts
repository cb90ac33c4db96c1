import type { Token } from 'markdown-it';
import type { Language } from '../messages/language.ts';
import { ENGLISH } from '../messages/language.ts';
import { msg } from '../messages/message.ts';
import { sizeMessage } from '../sizes.ts';
import type { WordFilter } from '../words/filter.ts';
import { sanitizeRendered } from './allowlist.ts';
import { anchorHeadings, demoteHeadings } from './headings.ts';
import { highlight } from './highlight.ts';
import { fileOf, targetOf, uploadOf } from './images.ts';
import { renderMail } from './mail.ts';
import { markdown, parseMarkdown } from './markdown.ts';
import { mentionOf, mentionsIn, type PlacedMention } from './mentions.ts';
import { plainParagraphs, renderPlain } from './plain.ts';
import { censorTokens } from './reader.ts';
import { NOBODY, type Picture, type Referents, readReferents } from './referents.ts';

export type Format = 'markdown' | 'mail';

export interface RenderOptions {
  filter: WordFilter;
  /** The site's sub-path: '' or, say, '/forum'. */
  base: string;
  /** For the site's own pages: links are followed, and headings start at h2 and can be linked to. */
  trusted?: boolean;
  /** For the few labels within a post. */
  language?: Language;
  /** In their stored form. Without them, every mention is text. */
  referents?: string | null;
}

const UNTRUSTED_REL = 'nofollow ugc';
const { escapeHtml } = markdown.utils;

Object.assign(markdown.renderer.rules, {
  table_open: openTable,
  table_close: () => '</table></div>\n',
  fence: renderCode,
  code_block: renderCode,
  image: renderImage,
  link_close: closeLink,
});

/** A post as safe, censored HTML. */
export function renderHtml(source: string, format: Format, options: RenderOptions): string {
  const { filter, trusted, language = ENGLISH } = options;
  if (format === 'mail') return renderMail(source, filter, trusted ? null : UNTRUSTED_REL, language);
  const plain = plainParagraphs(source);
  if (plain) return renderPlain(plain, filter);

  const { blocks, tokens } = parseMarkdown(source);
  const referents = readReferents(options.referents ?? null);
  const mentions = linkMentions(mentionsIn(tokens), referents);
  censorTokens(tokens, filter);
  // The link would give away the name that was just masked.
  for (const mention of mentions) {
    if (mention.text.content !== `@${mention.name}` || filter.censor(mention.name) !== mention.name) unlink(mention);
  }
  demoteHeadings(blocks, trusted ? 2 : 3);
  if (trusted) anchorHeadings(blocks, tokens, language.word(msg('page.linkToSection')));
  describeImages(tokens, referents, options.base);
  describeFiles(tokens, referents, options);
  for (const token of tokens) setAttributes(token, options);
  return sanitizeRendered(markdown.renderer.render(blocks, markdown.options, { language }));
}

/** Links by id, which outlasts a rename. What names nobody is left as it was typed. Returns those that are linked. */
function linkMentions(mentions: PlacedMention[], referents: Referents): PlacedMention[] {
  const linked: PlacedMention[] = [];
  for (const mention of mentions) {
    const meant = referents.mentions.find(({ name, quoted }) => name === mention.name && quoted === mention.quoted);
    if (meant && meant.id !== NOBODY) {
      mention.open.attrSet('href', `/u/~${meant.id}`);
      linked.push(mention);
    } else {
      mention.text.content = mention.typed;
      unlink(mention);
    }
  }
  return linked;
}

function unlink({ open, close }: PlacedMention): void {
  open.hidden = true;
  close.hidden = true;
}

type ImageNotes = { src: string; inLink: boolean; picture: Picture | undefined };

function describeImages(tokens: Token[], { pictures }: Referents, base: string): void {
  let inLink = false;
  for (const token of tokens) {
    if (token.tag === 'a') inLink = token.nesting === 1;
    if (token.type !== 'image') continue;
    const [src, key] = [base + targetOf(token), uploadOf(token)];
    const picture = pictures.find((each) => each.key === key);
    token.attrSet('src', src);
    token.attrSet('alt', token.content);
    if (picture) for (const side of ['width', 'height'] as const) token.attrSet(side, String(picture[side]));
    token.attrSet('loading', 'lazy');
    token.meta = { src, inLink, picture } satisfies ImageNotes;
  }
}

/** A link can say anything, so what it leads to follows it: the size, and the name unless the link is just that. */
function describeFiles(
  tokens: Token[],
  { files = [] }: Referents,
  { filter, language = ENGLISH }: RenderOptions,
): void {
  for (const [at, token] of tokens.entries()) {
    const file = token.type === 'link_open' && files.find(({ key }) => key === fileOf(token));
    if (!file) continue;
    const end = tokens.findIndex((each, index) => index > at && each.type === 'link_close');
    const label = tokens
      .slice(at, end)
      .map(({ content }) => content)
      .join('');
    const [name, size] = [filter.censor(file.name), file.deleted ? msg('file.gone') : sizeMessage(file.size)];
    token.attrSet('class', 'attachment');
    (tokens[end] as Token).meta = {
      note: language.word(label === name ? size : msg('file.nameAndSize', { name, size })),
    };
  }
}

function closeLink(tokens: Token[], at: number): string {
  const { hidden, meta } = tokens[at] as Token;
  if (hidden) return '';
  return meta?.note ? `</a> <span class="meta">(${escapeHtml(String(meta.note))})</span>` : '</a>';
}

function setAttributes(token: Token, { filter, base, trusted }: RenderOptions): void {
  switch (token.type) {
    case 'link_open':
      if (/^\/(?!\/)/.test(targetOf(token))) token.attrSet('href', base + targetOf(token));
      if (!trusted && !mentionOf(token)) token.attrSet('rel', UNTRUSTED_REL);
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
  const language = String(token.attrGet('class') ?? '').replace('language-', '');
  // The content is censored by now, so no span can part a word before the filter has seen it.
  const code = (language && highlight(token.content, language)) || escapeHtml(token.content);
  return `<pre tabindex="0"><code${markdown.renderer.renderAttrs(token)}>${code}</code></pre>\n`;
}

function renderImage(tokens: Token[], at: number, _options: unknown, { language }: { language: Language }): string {
  const token = tokens[at] as Token;
  const { src, inLink, picture } = token.meta as ImageNotes;
  const image = `<img${markdown.renderer.renderAttrs(token)}>`;
  const still = `<source media="(prefers-reduced-motion: reduce)" srcset="${escapeHtml(src)}?still=1">`;
  const shown = picture?.animated ? `<picture>${still}${image}</picture>` : image;
  if (inLink) return shown;
  // A link takes its name from the image's description, if there is one.
  const label = token.content.trim() ? '' : ` aria-label="${escapeHtml(language.word(msg('post.openImage')))}"`;
  return `<a class="picture" href="${escapeHtml(src)}"${label}>${shown}</a>`;
}

/** Whatever scrolls sideways must be within reach of the keyboard. */
function openTable(_tokens: Token[], _at: number, _options: unknown, { language }: { language: Language }): string {
  const label = escapeHtml(language.word(msg('post.table')));
  return `<div class="table-scroll" tabindex="0" role="group" aria-label="${label}"><table>\n`;
}
