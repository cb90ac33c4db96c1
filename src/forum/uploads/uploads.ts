import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { Db, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import type { PostRow, PrivateMessageRow, TopicRow, UploadRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { openMessageReports, ownConversations, teamConversations } from '../access/participation.ts';
import { can, contributor } from '../access/policy.ts';
import { inCategories, moderatedIds, seesPost } from '../access/visibility.ts';
import { missing } from '../refusal.ts';
import { enqueue } from '../site/job-queue.ts';
import type { Site } from '../site/site.ts';
import { discardUploads, readBytes, type UploadStorage } from '../store/upload-bytes.ts';
import { DAY } from '../time.ts';

export interface Image {
  purpose: 'post' | 'avatar' | 'logo';
  data: Buffer;
  /** An animation's first frame, for readers who ask for less motion. */
  still?: Buffer;
}

export async function storeUpload(trx: Trx, actor: Actor, image: Image): Promise<string> {
  const id = randomBytes(16).toString('hex');
  await trx('uploads').insert({ id, member_id: contributor(actor).id, ...image, created_at: Date.now() });
  if (actor.site.config.filesDir && image.purpose === 'post') await enqueue(trx, 'uploads', { key: id });
  return id;
}

/** Only a post's own writers' uploads attach, so that pasting an address cannot republish a hidden one. */
export async function attachUploads(
  trx: Trx,
  post: PostRow,
  revision: number,
  ownerIds: number[],
  keys: string[],
): Promise<void> {
  if (keys.length === 0) return;
  const earlier = trx('post_uploads').where({ post_id: post.id }).select('upload_id');
  const ids: string[] = await trx('uploads')
    .whereIn('id', keys)
    .whereIn('purpose', ['post', 'file'])
    .where((either) => either.whereIn('member_id', ownerIds).orWhereIn('id', earlier))
    .pluck('id');
  await insertMissing(
    trx,
    'post_uploads',
    ids.map((id) => ({ post_id: post.id, revision, upload_id: id })),
  );
}

export async function attachToMessage(trx: Trx, message: PrivateMessageRow, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  const ids: string[] = await trx('uploads')
    .whereIn('id', keys)
    .whereIn('purpose', ['post', 'file'])
    .where({ member_id: message.author_id })
    .pluck('id');
  await insertMissing(
    trx,
    'message_uploads',
    ids.map((id) => ({ message_id: message.id, upload_id: id })),
  );
}

export function uploadRow(db: Db, id: string): Promise<UploadRow | undefined> {
  return db('uploads').where({ id }).first('id', 'member_id', 'purpose', 'name', 'size', 'still_size', 'created_at');
}

/** Refuses unless the actor may see the image. Says whether everyone may, for good, so that it can be cached. */
export async function authorizeImage(db: Db, actor: Actor, id: string): Promise<{ permanent: boolean }> {
  const upload = await uploadRow(db, id);
  if (!upload || !['post', 'avatar', 'logo'].includes(upload.purpose)) throw missing('image');
  if (id === actor.site.settings.logoKey) return { permanent: true };
  if (upload.purpose === 'avatar' && (await exists(db('members').where({ id: upload.member_id, avatar_key: id }))))
    return { permanent: true };
  if (await readsUpload(db, actor, upload)) return { permanent: false };
  throw missing('image');
}

/** Its uploader does, and whoever reads something that it is attached to. */
export async function readsUpload(db: Db, actor: Actor, { id, member_id }: UploadRow): Promise<boolean> {
  return (
    member_id === actor.member?.id ||
    (await isShownTo(db, actor, id)) ||
    (await isSentTo(db, actor, id)) ||
    judgesUpload(db, actor, id)
  );
}

/** The actor moderates a post that has or had it, or has a report to decide on a message that has it. */
export async function judgesUpload(db: Db, actor: Actor, id: string): Promise<boolean> {
  if (!can(actor, 'moderate')) return false;
  const posts = db('post_uploads as u')
    .join('posts as p', 'p.id', 'u.post_id')
    .join('topics as t', 't.id', 'p.topic_id');
  if (await exists(inCategories(posts.where('u.upload_id', id), moderatedIds(actor)))) return true;
  const reported = openMessageReports(db, actor);
  return reported && exists(reported.join('message_uploads as u', 'u.message_id', 'm.id').where('u.upload_id', id));
}

async function isSentTo(db: Db, actor: Actor, id: string): Promise<boolean> {
  if (!actor.member) return false;
  const conversationIds: number[] = await db('message_uploads as u')
    .join('private_messages as m', 'm.id', 'u.message_id')
    .where({ 'u.upload_id': id, 'm.removal_id': null })
    .pluck('m.conversation_id');
  if (conversationIds.length === 0) return false;
  return (
    (await exists(ownConversations(db, actor).whereIn('c.id', conversationIds))) ||
    exists(teamConversations(db, actor).whereIn('c.id', conversationIds))
  );
}

async function isShownTo(db: Db, actor: Actor, id: string): Promise<boolean> {
  type Use = Pick<TopicRow, 'standing' | 'category_id' | 'author_id'> & {
    post_standing: PostRow['standing'];
    post_author: number;
  };
  const uses: Use[] = await db('post_uploads as u')
    .join('posts as p', 'p.id', 'u.post_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .where('u.upload_id', id)
    .whereRaw('u.revision = p.revision')
    .select('t.standing', 't.category_id', 't.author_id', 'p.standing as post_standing', 'p.author_id as post_author');
  return uses.some((use) => seesPost(actor, use, { standing: use.post_standing, author_id: use.post_author }));
}

export async function imageBytes(storage: UploadStorage, id: string, still: boolean): Promise<Buffer> {
  const { db } = storage;
  const row: (Pick<UploadRow, 'size' | 'still_size'> & { data: Buffer }) | undefined = await db('uploads')
    .where({ id })
    .first('size', 'still_size', still ? db.raw('coalesce(still, data) as data') : 'data');
  if (!row) throw missing('image');
  if (row.size === null) return row.data;
  const [start, end] = still && row.still_size ? [row.size, row.size + row.still_size] : [0, row.size];
  return buffer(readBytes(storage, id, start, end));
}

/** Drafts get a week to be posted. An avatar that a moderator cleared stays while that can be undone. */
export async function dropUnusedUploads(trx: Trx, site: Site): Promise<void> {
  const unused: string[] = await trx('uploads as u')
    .where('u.created_at', '<', Date.now() - 7 * DAY)
    .whereNot('u.id', site.settings.logoKey ?? '')
    .whereNotExists(trx('post_uploads').whereRaw('upload_id = u.id'))
    .whereNotExists(trx('message_uploads').whereRaw('upload_id = u.id'))
    .whereNotExists(trx('members').whereRaw('id = u.member_id and avatar_key = u.id'))
    .whereNotExists(
      trx('changes')
        .where({ field: 'avatar_key', ended_by: null })
        .whereRaw('member_id = u.member_id and instr(old_value, u.id) > 0'),
    )
    .limit(200)
    .pluck('u.id');
  await discardUploads(trx, unused);
}
