import nunjucks from 'nunjucks';
import { templatesIn } from '../../forum/templates.ts';
import { FOREVER } from '../../forum/time.ts';
import { excerptOfHtml, withoutQuotations } from '../../text/markup/excerpt.ts';
import { type Icon, iconHtml } from '../assets/scripts/icons.ts';
import { compactHtml } from './compact.ts';
import { labelCells } from './tables.ts';
import { t, wordingFilters } from './template-text.ts';

export const templates = templatesIn('templates', { autoescape: true, compact: compactHtml });

const filters = {
  ...wordingFilters,
  labelCells: (table: unknown) => labelCells(String(table)),
  /** The start of a post, without what it quotes unless that is all. */
  gist: (html: string) => excerptOfHtml(withoutQuotations(html), 160) || excerptOfHtml(html, 160),
  iso: (time: number) => new Date(time).toISOString(),
  /** An address with some of its query changed. Empty values, and the first page, drop out. */
  withQuery(address: string, changes: Record<string, unknown>) {
    const [path, query] = address.split(/\?(.*)/s);
    const all = [...new URLSearchParams(query)]
      .filter(([name]) => !(name in changes))
      .concat(Object.entries(changes) as [string, string][]);
    const kept = new URLSearchParams(
      all.filter(([name, value]) => value && !(name === 'page' && String(value) === '1')),
    );
    return kept.size > 0 ? `${path}?${kept}` : path;
  },
  /** A form field's value as a list of strings, whether it came as none, one or many. */
  values: (value: unknown) => [value ?? []].flat().map(String),
  /** The first, the last and the nearby pages, with 0 for each gap. */
  pageNumbers({ page, pages }: { page: number; pages: number }) {
    const shown = [...new Set([1, page - 1, page, page + 1, page === 1 ? 3 : 1, pages])]
      .filter((n) => n >= 1 && n <= pages)
      .sort((a, b) => a - b);
    return shown.flatMap((n, index) => (n - (shown[index - 1] ?? 0) > 1 ? [0, n] : [n]));
  },
};

for (const [name, filter] of Object.entries(filters)) templates.addFilter(name, filter);
templates.addGlobal('t', t).addGlobal('FOREVER', FOREVER);
templates.addGlobal('icon', (name: Icon) => new nunjucks.runtime.SafeString(iconHtml(name)));
