import { randomBytes } from 'node:crypto';
import type { Db, Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { exists } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { can, contributor } from '../access/policy.ts';
import { seesPost } from '../access/visibility.ts';
import { missing } from '../refusal.ts';
import type { Site } from '../site/site.ts';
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
  return id;
}

/** Only a post's own writers' images attach, so that pasting an address cannot republish a hidden one. */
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
    .where({ purpose: 'post' })
    .where((either) => either.whereIn('member_id', ownerIds).orWhereIn('id', earlier))
    .pluck('id');
  await insertMissing(
    trx,
    'post_uploads',
    ids.map((id) => ({ post_id: post.id, revision, upload_id: id })),
  );
}

/** Refuses unless the actor may see the image. Says whether everyone may, for good, so that it can be cached. */
export async function authorizeUpload(db: Db, actor: Actor, id: string): Promise<{ permanent: boolean }> {
  const upload: { member_id: number; purpose: Image['purpose'] } | undefined = await db('uploads')
    .where({ id })
    .first('member_id', 'purpose');
  if (!upload) throw missing('image');
  if (id === actor.site.settings.logoKey) return { permanent: true };
  if (upload.purpose === 'avatar' && (await exists(db('members').where({ id: upload.member_id, avatar_key: id }))))
    return { permanent: true };
  if (upload.member_id === actor.member?.id || (await isShownTo(db, actor, id))) return { permanent: false };
  throw missing('image');
}

async function isShownTo(db: Db, actor: Actor, id: string): Promise<boolean> {
  type Use = Pick<TopicRow, 'standing' | 'category_id' | 'author_id'> & {
    post_standing: PostRow['standing'];
    post_author: number;
    current: number;
  };
  const uses: Use[] = await db('post_uploads as u')
    .join('posts as p', 'p.id', 'u.post_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .where('u.upload_id', id)
    .select('t.standing', 't.category_id', 't.author_id', 'p.standing as post_standing', 'p.author_id as post_author')
    .select(db.raw('u.revision = p.revision as `current`'));
  return uses.some(
    (use) =>
      can(actor, 'moderate', use.category_id) ||
      (use.current && seesPost(actor, use, { standing: use.post_standing, author_id: use.post_author })),
  );
}

export async function uploadBytes(db: Db, id: string, still: boolean): Promise<Buffer> {
  const row = await db('uploads')
    .where({ id })
    .first(still ? db.raw('coalesce(still, data) as data') : 'data');
  if (!row) throw missing('image');
  return row.data;
}

/** Drafts get a week to be posted. An avatar that a moderator cleared stays while that can be undone. */
export async function dropUnusedUploads(trx: Trx, site: Site): Promise<void> {
  const unused: string[] = await trx('uploads as u')
    .where('u.created_at', '<', Date.now() - 7 * DAY)
    .whereNot('u.id', site.settings.logoKey ?? '')
    .whereNotExists(trx('post_uploads').whereRaw('upload_id = u.id'))
    .whereNotExists(trx('members').whereRaw('id = u.member_id and avatar_key = u.id'))
    .whereNotExists(
      trx('changes')
        .where({ field: 'avatar_key', ended_by: null })
        .whereRaw('member_id = u.member_id and instr(old_value, u.id) > 0'),
    )
    .limit(200)
    .pluck('u.id');
  await trx('uploads').whereIn('id', unused).delete();
}
