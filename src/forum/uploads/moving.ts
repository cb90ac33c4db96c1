// Between the database and FILES_DIR. A copy is whole before its original goes.

import { type Db, transact } from '../../db/connection.ts';
import { exists } from '../../db/queries.ts';
import type { UploadRow } from '../../db/rows.ts';
import { WEBP_HEADER_BYTES } from '../../text/webp.ts';
import type { Payloads } from '../site/job-queue.ts';
import {
  type ChunkedUpload,
  chunkedUploads,
  deleteFromDatabase,
  deleteFromFolder,
  isKept,
  isUploadKey,
  positionsElsewhere,
  readBytes,
  readWholeChunk,
  type UploadStorage,
  writeBytes,
} from '../store/upload-bytes.ts';

export type Place = 'database' | 'folder';

/** One step of the job. Says whether that was the last. */
export async function tendUploads({ db, folder }: UploadStorage, { key }: Payloads['uploads']): Promise<boolean> {
  if (key) {
    if (folder) await moveImageOut(db, folder, key);
    return true;
  }
  const discarded: UploadRow | undefined = await db('uploads').where({ purpose: 'discarded' }).first('id');
  if (!discarded) return true;
  await deleteFromDatabase(db, discarded.id);
  await deleteFromFolder(folder, discarded.id);
  await transact(db, async (trx) => trx('uploads').where({ id: discarded.id }).delete());
  return false;
}

/** An image is stored in its row first, with the transaction that made it. Avatars and the logo are small, and stay. */
async function moveImageOut(db: Db, folder: string, key: string): Promise<void> {
  const inRow = { id: key, purpose: 'post', size: null };
  const image: { data: Buffer; still: Buffer | null } | undefined = await db('uploads')
    .where(inRow)
    .first('data', 'still');
  if (!image) return;
  const { data, still } = image;
  await writeBytes({ db, folder }, key, still ? [data, still] : [data]);
  // The header stays, since it says how large the picture is.
  const moved = {
    data: data.subarray(0, WEBP_HEADER_BYTES),
    still: null,
    size: data.length,
    still_size: still?.length ?? null,
  };
  await transact(db, async (trx) => trx('uploads').where(inRow).update(moved));
  await dropUnlessKept(db, folder, key);
}

/** It may have been deleted while it was being copied. */
async function dropUnlessKept(db: Db, folder: string, key: string): Promise<void> {
  if (!(await isKept(db, key))) await deleteFromFolder(folder, key);
}

/** Yields the key of each upload that it has moved, and passes over lost ones. It can be run again after an interruption. */
export async function* moveUploads(db: Db, folder: string, to: Place): AsyncGenerator<string> {
  for await (const upload of chunkedUploads(db)) {
    if (await isLost({ db, folder }, upload)) continue;
    const bytes = readBytes({ db, folder }, upload.id, 0, upload.length);
    if (to === 'database') {
      const elsewhere = (await positionsElsewhere(db, upload)).length > 0;
      if (elsewhere) await writeBytes({ db, folder: null }, upload.id, bytes);
      await deleteFromFolder(folder, upload.id);
      if (elsewhere) yield upload.id;
    } else if (await exists(db('upload_chunks').where({ upload_id: upload.id }))) {
      await writeBytes({ db, folder }, upload.id, bytes);
      await deleteFromDatabase(db, upload.id);
      await dropUnlessKept(db, folder, upload.id);
      yield upload.id;
    }
  }
  if (to === 'database') return;
  const images: string[] = await db('uploads').where({ purpose: 'post', size: null }).pluck('id');
  for (const key of images.filter(isUploadKey)) {
    await moveImageOut(db, folder, key);
    yield key;
  }
}

/** The keys of the uploads that are not whole in either place. */
export async function lostUploads(storage: UploadStorage): Promise<string[]> {
  const lost: string[] = [];
  for await (const upload of chunkedUploads(storage.db)) if (await isLost(storage, upload)) lost.push(upload.id);
  return lost;
}

async function isLost(storage: UploadStorage, upload: ChunkedUpload): Promise<boolean> {
  const last = (await positionsElsewhere(storage.db, upload)).at(-1);
  return last !== undefined && !(await readWholeChunk(storage, upload, last));
}
