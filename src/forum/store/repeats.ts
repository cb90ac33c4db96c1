// Text that several newcomers post within a day of each other.

import type { Db, Trx } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import { enoughShared, fingerprintOf } from '../../text/fingerprint.ts';
import { wordingOf } from '../../text/markup/wording.ts';
import { DAY } from '../time.ts';

/** With the one who is writing, that makes three. */
const OTHER_ACCOUNTS = 2;
/** Only the first few of a wave were published, and they are the oldest. */
const MOST_FOUND = 50;

/** Shorter titles, such as "Hello everyone, I am new here", are alike by chance. */
const SHORTEST_TITLE = 40;

export interface Writing {
  body: string;
  title?: string;
  topicId?: number;
}

export interface Likeness {
  fingerprint: number[];
  /** The earlier posts that it repeats. */
  repeats: number[];
}

/** Goes by what a reader sees, since anything else can be padded at no cost. */
export async function likenessOf(db: Db, authorId: number, { body, title = '', topicId }: Writing): Promise<Likeness> {
  const { own, quoted } = wordingOf(body);
  const ofOwn = [own, title + own].map((text) => fingerprintOf(text)).find((hashes) => hashes.length > 0) ?? [];
  const ofTitle = fingerprintOf(title, SHORTEST_TITLE);
  // Inverted, so that a quotation is like other quotations only, and never like the post that it is from.
  const ofQuoted = fingerprintOf(quoted).map((hash) => ~hash);
  const repeats = [
    ...(await repeatsOf(db, authorId, ofOwn)),
    ...(await repeatsOf(db, authorId, ofTitle)),
    // Within one topic, many may well quote the same post.
    ...(await repeatsOf(db, authorId, ofQuoted, topicId)),
  ];
  return { fingerprint: distinct([...ofOwn, ...ofTitle, ...ofQuoted]), repeats: distinct(repeats) };
}

/** The earlier posts with this text, if enough other accounts wrote them. */
async function repeatsOf(db: Db, authorId: number, fingerprint: number[], outsideTopicId = 0): Promise<number[]> {
  if (fingerprint.length === 0) return [];
  const alike: { id: number; author_id: number }[] = await db('fingerprints as f')
    .joinRaw(`${joinInOrder(db)} posts as p on p.id = f.post_id`)
    .whereIn('f.hash', fingerprint)
    .whereRaw('f.created_at + 0 > ? and p.author_id <> ? and p.topic_id <> ?', [
      Date.now() - DAY,
      authorId,
      outsideTopicId,
    ])
    .groupBy('p.id', 'p.author_id')
    .havingRaw('count(*) >= ?', [enoughShared(fingerprint)])
    .orderBy('p.id')
    .limit(MOST_FOUND)
    .select('p.id', 'p.author_id');
  return distinct(alike.map((post) => post.author_id)).length >= OTHER_ACCOUNTS ? alike.map((post) => post.id) : [];
}

export async function storeFingerprint(trx: Trx, postId: number, fingerprint: number[]): Promise<void> {
  const rows = fingerprint.map((hash) => ({ post_id: postId, hash, created_at: Date.now() }));
  if (rows.length > 0) await trx('fingerprints').insert(rows).onConflict(['post_id', 'hash']).merge();
}
