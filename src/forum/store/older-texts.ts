// The first release stored texts without their referents. A name in one means whoever had it when it was first written.

import type { Db, Trx } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { PageRow, PostRow, RevisionRow } from '../../db/rows.ts';
import { inspect } from '../../text/markup/inspect.ts';
import { original } from '../site/censor.ts';
import type { Payloads } from '../site/job-queue.ts';
import { type NameHistory, nameHistory } from './former-names.ts';
import { reindexPosts } from './indexing.ts';
import { findReferents, indexMentions, refersToAny } from './referents.ts';

/** A step looks through this many posts, and works on at most so many of them. */
const SEEN_PER_STEP = 2000;
const FILLED_PER_STEP = 50;

const mayRefer = (source: string): boolean => source.includes('@') || source.includes('/uploads/');

/** Of the text that a post shows, or of one of its revisions, whether or not the job has come to it yet. */
export async function referentsOf(db: Db, post: PostRow, revision?: RevisionRow): Promise<string | null> {
  const { body, referents } = revision ?? post;
  if (referents || post.format === 'mail' || !mayRefer(original(body))) return referents;
  if (!refersToAny(inspect(original(body)))) return null;
  return (await retrace(db, post, nameHistory(db))).get(revision?.number ?? post.revision) ?? null;
}

/** A page is read by itself, so an older one can do without the job. */
export async function referentsOfPage(db: Db, { body, referents, updated_at }: PageRow): Promise<string | null> {
  if (referents || !mayRefer(body)) return referents;
  return findReferents(db, inspect(body), { holders: (keys) => nameHistory(db)(keys, updated_at) });
}

type Version = Pick<RevisionRow, 'number' | 'body' | 'referents' | 'created_at'>;

/** The referents of each of a post's revisions, by its number. */
async function retrace(db: Db, post: PostRow, history: NameHistory): Promise<Map<number, string | null>> {
  const revisions: Version[] = await db('revisions').where({ post_id: post.id }).orderBy('number');
  const parent: Pick<PostRow, 'referents'> | undefined = await db('posts')
    .where({ id: post.parent_id ?? 0 })
    .first('referents');
  const found = new Map<number, string | null>();
  let edited: string | null = null;
  for (const version of revisions.length > 0 ? revisions : [{ ...post, number: post.revision }]) {
    edited =
      version.referents ??
      (await findReferents(db, inspect(original(version.body)), {
        edited,
        quoted: [parent?.referents ?? null],
        holders: (keys) => history(keys, version.created_at),
      }));
    found.set(version.number, edited);
  }
  return found;
}

/** Posts, as `p`, that may have referents in some revision, or an emoji or an address that now reads otherwise. */
const CONCERNED = `(body like '%@%' or body like '%/uploads/%' or body like '%:%:%' or lower(body) like '%www.%'
  or (select count(*) from revisions where post_id = p.id) > 0)`;

type Remaining = Payloads['referents'];

/** One step of the job that stores them. It goes from old to new, so that a post comes before those that quote it. */
export async function continueWithOlderTexts(trx: Trx, { after, through }: Remaining): Promise<Remaining | null> {
  const until = Math.min(after + SEEN_PER_STEP, through);
  const due: Pick<PostRow, 'id' | 'topic_id'>[] = await trx('posts as p')
    .whereBetween('id', [after + 1, until])
    .where({ format: 'markdown' })
    .whereRaw(CONCERNED)
    .orderBy('id')
    .limit(FILLED_PER_STEP)
    .select('id', 'topic_id');
  // This locks the topics, as any change to their posts must, and retires their cached pages.
  await trx('topics')
    .whereIn('id', distinct(due.map((post) => post.topic_id)))
    .increment('version');
  const posts: PostRow[] = await trx('posts')
    .whereIn(
      'id',
      due.map((post) => post.id),
    )
    .orderBy('id')
    .forUpdate();
  const history = nameHistory(trx);
  for (const post of posts) {
    for (const [number, referents] of await retrace(trx, post, history)) {
      if (!referents) continue;
      await trx('revisions').where({ post_id: post.id, number, referents: null }).update({ referents });
      if (number === post.revision) await trx('posts').where({ id: post.id, referents: null }).update({ referents });
      await indexMentions(trx, post.id, referents);
    }
  }
  await reindexPosts(
    trx,
    posts.map((post) => post.id),
  );
  const reached = due[FILLED_PER_STEP - 1]?.id ?? until;
  return reached < through ? { after: reached, through } : null;
}
