// Reads all that one person can reach: by links, feeds and redirects, and by guessing addresses.
import { load } from 'cheerio/slim';
import type { Person } from '../support/client.ts';
import type { TestForum } from '../support/forum.ts';
import { send, servedRoutes } from './routes/stage.ts';

export type Fetched = Awaited<ReturnType<typeof send>> & { path: string };

/** Which table an `:id` refers to, by the word before it. */
const TABLES = {
  categories: /\/(c|categories)\/:id/,
  topics: /\/(t|topics|unread|announcements)\/:id/,
  posts: /\/(p|posts)\/:id/,
  actions: /\/(actions|notices)\/:id/,
  members: /\/members\/:id/,
  uploads: /\/(uploads|files)\/:key/,
  conversations: /\/conversations\/:id/,
  private_messages: /\/messages\/:id/,
  word_checks: /\/checks\/:id/,
};

/** Saves packing and unpacking thousands of pages. */
const UNPACKED = { headers: { 'accept-encoding': 'identity' } };

/** Every GET route, with every id that exists. */
export async function guesses({ db }: TestForum): Promise<string[]> {
  const paths = [];
  for (const { method, pattern } of servedRoutes) {
    if (method !== 'GET') continue;
    const table = Object.keys(TABLES).find((name) => TABLES[name].test(pattern));
    const path = pattern.replace('{/:slug}', '');
    if (table) paths.push(...(await db(table).pluck('id')).map((id) => path.replace(/:\w+/, id)));
    else if (!path.includes(':')) paths.push(path);
  }
  for (const id of await db('members').pluck('id')) paths.push(`/u/~${id}`, `/api/v1/members/~${id}`);
  for (const id of await db('topics').pluck('id')) paths.push(`/search?topic=${id}`, `/api/v1/search?topic=${id}`);
  for (const id of await db('categories').pluck('id')) {
    for (const list of ['/search', '/api/v1/search', '/api/v1/topics', '/mod/topics', '/mod/posts', '/mod/members'])
      paths.push(`${list}?categoryId=${id}`);
  }
  return paths;
}

export async function crawl(person: Person, starts: string[]): Promise<Fetched[]> {
  const known = new Map(starts.map((path) => [identityOf(path), path]));
  const fetched: Fetched[] = [];
  // A map's iterator also visits what is added on the way.
  for (const path of known.values()) {
    const response = { path, ...(await send(person, { method: 'GET', path, fields: {} }, UNPACKED)) };
    fetched.push(response);
    for (const link of linksOf(response)) {
      const url = URL.canParse(link, person.root + path) && new URL(link, person.root + path);
      if (url.origin !== person.root) continue;
      const next = url.pathname + url.search;
      if (!known.has(identityOf(next))) known.set(identityOf(next), next);
    }
  }
  return fetched;
}

/** The same rows in another order, or the same form leading elsewhere, are not worth another visit. */
function identityOf(path: string): string {
  const url = new URL(path, 'http://forum.invalid');
  for (const name of ['sort', 'direction', 'next']) url.searchParams.delete(name);
  return url.pathname + url.search;
}

export const isHtml = ({ headers }: Pick<Fetched, 'headers'>) => /^text\/html/.test(headers.get('content-type'));

function linksOf(response: Fetched): string[] {
  const { headers, text } = response;
  if (headers.has('location')) return [headers.get('location')];
  if (!/html|xml/.test(headers.get('content-type'))) return [];
  const $ = load(text, { xml: !isHtml(response) });
  return $('[href], [src], loc')
    .toArray()
    .map((element) => element.attribs.href ?? element.attribs.src ?? $(element).text());
}
