import type { Db, Query, Trx } from '../../db/connection.ts';
import { storedDeletion } from '../../text/markup/referents.ts';
import type { Actor } from '../access/actor.ts';
import { contributor } from '../access/policy.ts';
import { withdrawn } from '../store/selection.ts';
import { discardUploads } from '../store/upload-bytes.ts';
import { findOwnFile } from './files.ts';

/** For good, to make room. One that moderators still need stays for them, and its uploader is not told so. */
export async function deleteFile(trx: Trx, actor: Actor, key: string): Promise<void> {
  contributor(actor);
  await findOwnFile(trx, actor, key);
  await markAsDeleted(trx, key);
  await trx('uploads').where({ id: key }).update({ purpose: 'evidence' });
  await discardUploads(trx, await spentEvidence(trx).where('u.id', key).pluck('u.id'));
}

/** The texts that link to it then say so. */
async function markAsDeleted(trx: Trx, key: string): Promise<void> {
  const referents = trx.raw('replace(referents, ?, ?)', storedDeletion(key));
  const postIds: number[] = await trx('post_uploads').where({ upload_id: key }).distinct().pluck('post_id');
  const messageIds: number[] = await trx('message_uploads').where({ upload_id: key }).pluck('message_id');
  await trx('topics')
    .whereIn('id', await trx('posts').whereIn('id', postIds).pluck('topic_id'))
    .increment('version');
  await trx('posts').whereIn('id', postIds).update({ referents });
  await trx('revisions').whereIn('post_id', postIds).update({ referents });
  await trx('private_messages').whereIn('id', messageIds).update({ referents });
}

/** Evidence, as `u`, of which nothing waits in the queue or was removed by staff, who may yet hear an appeal. */
function spentEvidence(db: Db): Query {
  const isOpen = (column: string, id: string): string =>
    `exists (select 1 from reviews where ${column} = ${id} and settled_by is null)`;
  const inPosts = db('post_uploads as x')
    .join('posts as p', 'p.id', 'x.post_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .whereRaw(`x.upload_id = u.id and (${isOpen('post_id', 'p.id')} or t.removal_id is not null
      or (p.removal_id is not null and not ${withdrawn('p')}))`);
  const inMessages = db('message_uploads as x')
    .join('private_messages as m', 'm.id', 'x.message_id')
    .whereRaw(`x.upload_id = u.id and ${isOpen('message_id', 'm.id')}`);
  return db('uploads as u').where('u.purpose', 'evidence').whereNotExists(inPosts).whereNotExists(inMessages);
}

export async function dropSpentEvidence(trx: Trx): Promise<void> {
  await discardUploads(trx, await spentEvidence(trx).limit(200).pluck('u.id'));
}
