import { createRequire } from 'node:module';
import type sanitizeHtml from 'sanitize-html';
import { CODE_CLASSES } from './highlight.ts';
import { LINK_SCHEMES } from './markdown.ts';

const ALIGNMENTS = ['align-left', 'align-center', 'align-right'];

const ALLOWLIST: sanitizeHtml.IOptions = {
  allowedTags: `p br hr h2 h3 h4 h5 h6 blockquote ul ol li pre code em strong s a img picture source
    table thead tbody tr th td div span details summary`.split(/\s+/),
  allowedAttributes: {
    a: ['href', 'title', 'rel', 'aria-label'],
    img: ['src', 'alt', 'title', 'width', 'height', 'loading'],
    source: ['media', 'srcset'],
    ...Object.fromEntries(['h2', 'h3', 'h4', 'h5', 'h6'].map((heading) => [heading, ['id']])),
    ol: ['start'],
    pre: ['tabindex'],
    div: ['tabindex', 'role', 'aria-label'],
  },
  allowedClasses: {
    a: ['mention', 'picture', 'anchor', 'attachment'],
    code: ['language-*'],
    div: ['table-scroll', 'plain'],
    details: ['quoted'],
    span: ['soft', 'meta', ...CODE_CLASSES],
    th: ALIGNMENTS,
    td: ALIGNMENTS,
  },
  selfClosing: ['br', 'hr', 'img', 'source'],
  allowedSchemes: LINK_SCHEMES,
};

const BARE_TAG = '/?(?:p|br|em|strong|s|code|blockquote|ul|ol|li|a)>';
const WEB_LINK = String.raw`a href="https?://[\w./?=#%:~+-]+" rel="nofollow ugc">`;
const DOUBTFUL_TAG = new RegExp(`<(?!${BARE_TAG}|${WEB_LINK})`);

// It brings a CSS parser along, and is loaded when a post first needs it so that a start does not wait.
let library: typeof sanitizeHtml | undefined;

export function sanitize(html: string): string {
  library ??= createRequire(import.meta.url)('sanitize-html') as typeof sanitizeHtml;
  return library(html, ALLOWLIST);
}

/** The same result for the Markdown renderer's output. Most has only tags that are plainly allowed. */
export function sanitizeRendered(html: string): string {
  return DOUBTFUL_TAG.test(html) ? sanitize(html) : html.replaceAll('<br>', '<br />').replaceAll('&quot;', '"');
}
