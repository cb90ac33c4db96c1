import { parseMarkdown } from './markdown.ts';

/** The words on the page, within quotations and outside them. Link targets, titles and images' descriptions are not. */
export function wordingOf(source: string): { own: string; quoted: string } {
  const wording = { own: '', quoted: '' };
  let depth = 0;
  for (const { tag, type, nesting, content } of parseMarkdown(source).tokens) {
    if (tag === 'blockquote') depth += nesting;
    if (type !== 'image') wording[depth > 0 ? 'quoted' : 'own'] += content;
  }
  return wording;
}
