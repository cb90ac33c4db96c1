// Held and deleted posts stay in the index. Searches join with what is listed, so moderation has nothing to do here.

import { type Db, type Query, type Trx, transact } from '../../db/connection.ts';
import { chunks } from '../../db/dialect.ts';
import { type Entry, entries, removeEntries, storeEntries } from '../../db/search-index/entries.ts';
import { counted } from '../../text/counted.ts';
import { tokensOf } from '../../text/search/tokens.ts';
import type { Payloads } from '../site/job-queue.ts';
import { type Searchable, type Source, searchable, sources } from './search-sources.ts';

const BATCH = 200;
const EXAMPLES = 5;

/** Inserts or replaces. */
export function indexPosts(trx: Trx, posts: Searchable[]): Promise<void> {
  return storeEntries(trx, posts.map(entryOf));
}

/** Brings these posts' entries in line with their rows, whether they were changed, purged or deleted. */
export async function reindexPosts(trx: Trx, ids: number[]): Promise<void> {
  for (const batch of chunks(ids, BATCH)) {
    // The lock keeps us from writing old words over those of an edit that commits in between.
    const posts: Source[] = await sources(trx, batch).forShare();
    const present = new Set(posts.map((post) => post.id));
    await indexPosts(trx, posts.map(searchable));
    await removeEntries(
      trx,
      batch.filter((id) => !present.has(id)),
    );
  }
}

export function unindexPosts(trx: Trx, ids: number[]): Promise<void> {
  return removeEntries(trx, ids);
}

/** Works in place and writes only what is wrong, so search goes on meanwhile and an interrupted run loses nothing. */
export async function rebuildIndex(db: Db, onProgress?: (done: number) => void): Promise<void> {
  let done = 0;
  for await (const ids of everyId(db)) {
    await transact(db, (trx) => reindexPosts(trx, ids));
    done += ids.length;
    onProgress?.(done);
  }
}

const FAULTS = {
  missing: (n: number) => `The search index lacks ${counted(n, 'post')}`,
  orphaned: (n: number) => `The search index has ${counted(n, 'entry', 'entries')} without a post`,
  stale: (n: number) => `The search index is out of date for ${counted(n, 'post')}`,
};

type Fault = keyof typeof FAULTS;

/** A sentence for each kind of fault, with the first few posts that have it. */
export async function indexProblems(db: Db): Promise<string[]> {
  const found = new Map<Fault, { count: number; examples: number[] }>();
  const isDue = await dueAfterUpgrade(db);
  for await (const ids of everyId(db)) {
    const suspects = [...(await faultsAmong(db, ids))].flatMap(([id, fault]) =>
      fault === 'stale' && isDue(id) ? [] : id,
    );
    if (suspects.length === 0) continue;
    // On a live forum, a post may have been edited between the two reads.
    for (const [id, fault] of await faultsAmong(db, suspects)) {
      const { count, examples } = found.get(fault) ?? { count: 0, examples: [] };
      found.set(fault, { count: count + 1, examples: [...examples, id].slice(0, EXAMPLES) });
    }
  }
  return [...found].map(
    ([fault, { count, examples }]) =>
      `${FAULTS[fault](count)} (${examples.join(', ')}${count > EXAMPLES ? ', …' : ''}).`,
  );
}

/** The posts that the job in `older-texts.ts` has yet to index afresh. */
async function dueAfterUpgrade(db: Db): Promise<(postId: number) => boolean> {
  const job: { payload: string } | undefined = await db('jobs').where({ kind: 'referents' }).first('payload');
  const { after, through }: Payloads['referents'] = job ? JSON.parse(job.payload) : { after: 0, through: 0 };
  return (postId) => postId > after && postId <= through;
}

async function faultsAmong(db: Db, ids: number[]): Promise<Map<number, Fault>> {
  const posts: Source[] = await sources(db, ids);
  const rows: Entry[] = await entries(db).whereIn('post_id', ids);
  const due = new Map(posts.map((post) => [post.id, entryOf(searchable(post)).tokens]));
  const stored = new Map(rows.map((row) => [row.post_id, row.tokens]));
  const faulty = ids.filter((id) => due.get(id) !== stored.get(id));
  return new Map(faulty.map((id) => [id, !stored.has(id) ? 'missing' : due.has(id) ? 'stale' : 'orphaned']));
}

function entryOf({ id, title, text }: Searchable): Entry {
  return { post_id: id, tokens: tokensOf(title, text) };
}

/** The ids that have a post, an entry or both, in rising batches. */
async function* everyId(db: Db): AsyncGenerator<number[]> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const from = after;
    const next = (table: Query, id: string): Promise<number[]> =>
      table.where(id, '>', from).orderBy(id).limit(BATCH).pluck(id);
    const either = new Set([...(await next(db('posts'), 'id')), ...(await next(entries(db), 'post_id'))]);
    const ids = [...either].sort((a, b) => a - b).slice(0, BATCH);
    if (ids.length > 0) yield ids;
    after = ids.at(-1);
  }
}
