// Settles whom a text mentions and what its images and files are, once, as it is written.

import type { Db, Trx } from '../../db/connection.ts';
import { chunks, insertMissing } from '../../db/dialect.ts';
import { distinct } from '../../db/queries.ts';
import type { MemberRow } from '../../db/rows.ts';
import type { Inspection } from '../../text/markup/inspect.ts';
import {
  type Attachment,
  type Mention,
  NOBODY,
  type Picture,
  type Referents,
  readReferents,
  storedMeaning,
  storedReferents,
} from '../../text/markup/referents.ts';
import { WEBP_HEADER_BYTES, webpShape } from '../../text/webp.ts';
import { hasProfile, keyOfName } from './members.ts';

/** Of names, and of images. Only quotations and pages can have more, and the rest of the names stay text. */
const MOST = 200;

export interface Origins {
  /** The members whose files it can attach. Of anyone else's it must not give away even the name. */
  writerIds?: number[];
  /** The referents of the text that this one is an edit of. A name that both have goes on meaning the same. */
  edited?: string | null;
  /** Those of the texts that it may quote, the likeliest first. */
  quoted?: (string | null)[];
  /** Who had each name key when the text was written, if that was not just now. */
  holders?(keys: string[]): Promise<Map<string, number>>;
}

export function refersToAny({ mentions, quotedMentions, uploads, files }: Inspection): boolean {
  return mentions.length + quotedMentions.length + uploads.length + files.length > 0;
}

/** In their stored form. Null, and no query, for a text that refers to nothing. */
export async function findReferents(db: Db, text: Inspection, origins: Origins): Promise<string | null> {
  if (!refersToAny(text)) return null;
  const mentions = [
    ...text.mentions.map((name) => ({ name, quoted: false })),
    ...text.quotedMentions.map((name) => ({ name, quoted: true })),
  ];
  return storedReferents({
    mentions: await membersMeant(db, mentions.slice(0, MOST), origins),
    pictures: await picturesOf(db, text.uploads.slice(0, MOST)),
    files: await attachmentsOf(db, text.files.slice(0, MOST), origins),
  });
}

async function membersMeant(db: Db, mentions: Mention[], origins: Origins): Promise<Referents['mentions']> {
  if (mentions.length === 0) return [];
  const edited = meaningsIn(origins.edited ?? null);
  const quotable = (origins.quoted ?? []).map(meaningsIn);
  const inherited = (key: string, quoted: boolean): number | undefined =>
    quoted
      ? (edited.inside.get(key) ??
        [...quotable, edited].flatMap(({ outside, inside }) => outside.get(key) ?? inside.get(key) ?? [])[0])
      : edited.outside.get(key);

  const keyed = mentions.map((mention) => ({ ...mention, key: keyOfName(mention.name) }));
  const keys = distinct(keyed.map(({ key }) => key));
  const holders = await (origins.holders ? origins.holders(keys) : holdersNow(db, keys));
  const meant = keyed.map((each) => ({
    ...each,
    id: inherited(each.key, each.quoted) ?? holders.get(each.key) ?? NOBODY,
  }));
  const linkable = await withProfiles(db, distinct(meant.map(({ id }) => id).filter((id) => id !== NOBODY)));
  return meant.map((each) => (linkable.includes(each.id) ? each : { ...each, id: NOBODY }));
}

/** Members' ids by name key, outside and inside quotations. */
function meaningsIn(stored: string | null): Record<'outside' | 'inside', Map<string, number>> {
  const [outside, inside] = [new Map<string, number>(), new Map<string, number>()];
  for (const { name, quoted, id } of readReferents(stored).mentions)
    (quoted ? inside : outside).set(keyOfName(name), id);
  return { outside, inside };
}

async function holdersNow(db: Db, keys: string[]): Promise<Map<string, number>> {
  const members: MemberRow[] = await db('members').whereIn('name_key', keys).select('id', 'name_key');
  return new Map(members.map(({ name_key, id }) => [name_key, id]));
}

/** The lock makes an erasure wait for this text, or this text for the erasure, so that no link slips through. */
async function withProfiles(db: Db, ids: number[]): Promise<number[]> {
  if (ids.length === 0) return [];
  const members: MemberRow[] = await db('members').whereIn('id', ids).forShare().select('id', 'state');
  return members.filter(hasProfile).map(({ id }) => id);
}

async function picturesOf(db: Db, keys: string[]): Promise<Picture[]> {
  if (keys.length === 0) return [];
  const uploads: { id: string; header: Buffer }[] = await db('uploads')
    .whereIn('id', keys)
    .select('id', db.raw(`substr(data, 1, ${WEBP_HEADER_BYTES}) as header`));
  return uploads.flatMap(({ id, header }) => {
    const shape = webpShape(header);
    return shape ? { key: id, ...shape } : [];
  });
}

async function attachmentsOf(
  db: Db,
  keys: string[],
  { writerIds = [], edited = null }: Origins,
): Promise<Attachment[] | undefined> {
  if (keys.length === 0) return undefined;
  const earlier = readReferents(edited).files?.filter(({ key }) => keys.includes(key)) ?? [];
  const added = keys.filter((key) => !earlier.some((file) => file.key === key));
  const own = db('uploads').whereIn('id', added).whereIn('member_id', writerIds).where({ purpose: 'file' });
  return [...earlier, ...(await own.select('id as key', 'name', 'size'))];
}

/** Notes whom any of a post's revisions mentions, so that an erasure finds them without reading every post. */
export async function indexMentions(trx: Trx, postId: number, referents: string | null): Promise<void> {
  const ids = distinct(readReferents(referents).mentions.map(({ id }) => id)).filter((id) => id !== NOBODY);
  await insertMissing(
    trx,
    'mentions',
    ids.map((id) => ({ post_id: postId, member_id: id })),
  );
}

/** The mentions become text, and stay so whoever takes the name. */
export async function forgetMentionsOf(trx: Trx, memberId: number): Promise<void> {
  const referents = trx.raw('replace(referents, ?, ?)', [storedMeaning(memberId), storedMeaning(NOBODY)]);
  const mentions = () => trx('mentions').where({ member_id: memberId });
  // By listed ids, since MySQL would run a subquery here once for every post of the forum.
  for (const ids of chunks<number>(await mentions().pluck('post_id'), 1000)) {
    await trx('posts').whereIn('id', ids).update({ referents });
    await trx('revisions').whereIn('post_id', ids).update({ referents });
  }
  await trx('pages').update({ referents });
  await mentions().delete();
}
