import { transact } from '../../src/db/connection.ts';
import { count } from '../../src/db/queries.ts';
import { PAGE_SIZE } from '../../src/forum/paging.ts';
import { touchTopic } from '../../src/forum/store/tallies.ts';
import { HUGE_TOPIC } from './generate.ts';
import { wordOfRank } from './prose.ts';
import { type Account, CLI, percentile, type Rig, serve } from './rig.ts';

const SAMPLES = 40;

/** Milliseconds for a whole page, after any redirect. It must be a real one, and for a list not an empty one. */
export async function timePage(url: string, account?: Account): Promise<number> {
  const started = performance.now();
  const response = await fetch(url, { headers: account ? { cookie: account.cookie } : {} });
  const html = await response.text();
  if (response.status !== 200 || !html.includes('</main>')) throw new Error(`${url} answered ${response.status}.`);
  return performance.now() - started;
}

/** The 95th percentile of each page, asked for one at a time by someone signed in, whom no page cache serves. */
export async function latencies(
  { forum: { db }, env, admin, members: [member] }: Rig,
  only = '',
): Promise<Record<string, number>> {
  const server = await serve([CLI, 'serve'], env);
  const lastPage = Math.ceil((await db('categories').where({ id: 1 }).first('topic_count')).topic_count / PAGE_SIZE);
  const deep = await db('posts').where({ topic_id: HUGE_TOPIC }).orderBy('path', 'desc').first('id');
  const search = (q: string): string => `/search?q=${encodeURIComponent(q)}`;
  const pages = {
    Home: '/',
    'Top of the week': '/top?period=week',
    'Top of all time': '/top?period=all',
    Unanswered: '/unanswered',
    'Largest category, first page': '/c/1',
    'Largest category, last page': `/c/1?page=${lastPage}`,
    'Huge topic, last page': `/t/${HUGE_TOPIC}?page=9999`,
    'Permalink into it, with the page': `/p/${deep.id}`,
    'Profile of a typical member': `/u/member${Math.round((await count(db('members'))) / 4)}?show=replies`,
    'Profile of the busiest member': '/u/member1?show=replies',
    Unread: '/unread',
    'Console: overview': '/mod',
    'Console: topics': '/mod/topics',
    'Console: topics by replies': '/mod/topics?sort=replies',
    'Console: posts': '/mod/posts',
    'Console: posts by an author': '/mod/posts?author=member500',
    'Console: posts with the commonest word': '/mod/posts?text=the',
    'Console: members': '/mod/members',
    'Console: members by name': '/mod/members?sort=name&direction=asc',
    'Console: log': '/mod/log',
    'Console: trash': '/mod/trash',
    'Console: queue': '/mod/queue',
    'Console: word rules': '/mod/words',
    'Search: the commonest word': search('the'),
    'Search: the same in the huge topic': `${search('the')}&topic=${HUGE_TOPIC}`,
    'Search: a common phrase': search('"of the"'),
    'Search: a word in 1 post of 100': search(wordOfRank(700)),
    'Search: a rare word': search(wordOfRank(29_001)),
  };

  const results: Record<string, number> = {};
  for (const [name, path] of Object.entries(pages).filter(([name]) => name.includes(only))) {
    const times: number[] = [];
    for (let n = -3; n < SAMPLES; n++) {
      // A new version keeps the huge topic's pages out of the cache of rows.
      await transact(db, (trx) => touchTopic(trx, HUGE_TOPIC));
      const ms = await timePage(server.url + path, path.startsWith('/mod') ? admin : member);
      if (n >= 0) times.push(ms);
    }
    results[name] = Number(percentile(times, 0.95).toFixed(1));
  }
  await server.stop();
  return results;
}
