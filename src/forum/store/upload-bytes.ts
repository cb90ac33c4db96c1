// The bytes of uploads, in rows of `upload_chunks` or in FILES_DIR. Nothing records which: each chunk is looked for in
// both, so a move can be cut off or run under a download.

import { existsSync } from 'node:fs';
import { constants, mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { type Config, OperatorError } from '../../../config/environment.ts';
import { type Db, type Trx, transact } from '../../db/connection.ts';
import { chunks, insertMissing } from '../../db/dialect.ts';
import { syncFolder } from '../../db/disk.ts';
import { codeOf } from '../../db/errors.ts';
import { exists } from '../../db/queries.ts';
import { enqueue } from '../site/job-queue.ts';

/** Stored chunks depend on it, so it must never change. It fits MySQL's smallest packet, and base64 has no padding for it. */
export const CHUNK_BYTES = 384 * 1024;

export interface UploadStorage {
  db: Db;
  folder: string | null;
}

export function storageOf(db: Db, { filesDir }: Pick<Config, 'filesDir'>): UploadStorage {
  return { db, folder: filesDir };
}

export function isUploadKey(key: unknown): key is string {
  return typeof key === 'string' && /^[0-9a-f]{32}$/.test(key);
}

function pathOf(folder: string, key: string): string {
  return join(folder, key.slice(0, 2), key);
}

export interface ChunkedUpload {
  id: string;
  length: number;
}

/** The uploads whose bytes are kept here. */
export async function* chunkedUploads(db: Db): AsyncGenerator<ChunkedUpload> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const rows: ChunkedUpload[] = await db('uploads')
      .where('id', '>', after)
      .whereNotNull('size')
      .whereIn('purpose', ['post', 'file', 'evidence'])
      .orderBy('id')
      .limit(500)
      .select('id', db.raw('size + coalesce(still_size, 0) as length'));
    yield* rows;
    after = rows.at(-1)?.id;
  }
}

/** Of an upload's chunks, those that the database does not have. */
export async function positionsElsewhere(db: Db, { id, length }: ChunkedUpload): Promise<number[]> {
  const present = new Set(await db('upload_chunks').where({ upload_id: id }).pluck('position'));
  return Array.from({ length: Math.ceil(length / CHUNK_BYTES) }, (_, position) => position).filter(
    (each) => !present.has(each),
  );
}

/** Undefined unless it has the length that it should. */
export async function readWholeChunk(
  storage: UploadStorage,
  { id, length }: ChunkedUpload,
  position: number,
): Promise<Buffer | undefined> {
  const chunk = await readChunk(storage, id, position);
  return chunk?.length === Math.min(CHUNK_BYTES, length - position * CHUNK_BYTES) ? chunk : undefined;
}

export function isInFolder(folder: string, key: string): boolean {
  return existsSync(pathOf(folder, key));
}

async function readChunk({ db, folder }: UploadStorage, key: string, position: number): Promise<Buffer | undefined> {
  const fromFolder = async (): Promise<Buffer | undefined> =>
    folder ? chunkInFolder(folder, key, position) : undefined;
  // The folder twice, since a move may have put it there between the first two looks.
  return (
    (await fromFolder()) ??
    (await db('upload_chunks').where({ upload_id: key, position }).first('data'))?.data ??
    fromFolder()
  );
}

function unlessAbsent(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}

async function chunkInFolder(folder: string, key: string, position: number): Promise<Buffer | undefined> {
  const file = await open(pathOf(folder, key)).catch(unlessAbsent);
  if (!file) return undefined;
  const { buffer, bytesRead } = await file
    .read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position * CHUNK_BYTES)
    .finally(() => file.close());
  return bytesRead > 0 ? buffer.subarray(0, bytesRead) : undefined;
}

/** From `start` up to, and not including, `end`. */
export async function* readBytes(
  storage: UploadStorage,
  key: string,
  start: number,
  end: number,
): AsyncGenerator<Buffer> {
  for (let at = start; at < end; ) {
    const offset = at % CHUNK_BYTES;
    const piece = (await readChunk(storage, key, Math.floor(at / CHUNK_BYTES)))?.subarray(offset, offset + end - at);
    if (!piece?.length)
      throw new OperatorError(
        `The upload ${key} is not whole in the database or in FILES_DIR: check that setting, and that folder.`,
      );
    at += piece.length;
    yield piece;
  }
}

type Bytes = AsyncIterable<Buffer> | Buffer[];

export function writeBytes({ db, folder }: UploadStorage, key: string, bytes: Bytes): Promise<void> {
  return folder ? writeToFolder(folder, key, bytes) : writeToDatabase(db, key, bytes);
}

/** A short transaction for each chunk. */
async function writeToDatabase(db: Db, key: string, bytes: Bytes): Promise<void> {
  let position = 0;
  for await (const data of inChunks(bytes)) {
    const row = { upload_id: key, position: position++, data };
    await transact(db, (trx) => insertMissing(trx, 'upload_chunks', [row]));
    await yieldToRequests();
  }
}

async function* inChunks(bytes: Bytes): AsyncGenerator<Buffer> {
  let [chunk, filled] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
  for await (const piece of bytes) {
    for (let taken = 0; taken < piece.length; ) {
      const copied = piece.copy(chunk, filled, taken);
      [taken, filled] = [taken + copied, filled + copied];
      if (filled < CHUNK_BYTES) continue;
      yield chunk;
      [chunk, filled] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

/** The file has its name only once it is whole and on disk. */
async function writeToFolder(folder: string, key: string, bytes: Bytes): Promise<void> {
  const path = pathOf(folder, key);
  const partial = `${path}.${process.pid}.partial`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const file = await open(partial, 'w', 0o600);
  try {
    await writeFile(file, bytes);
    await file.sync();
    await rename(partial, path);
    await syncFolder(dirname(path));
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}

/** For a restore, which has an upload one chunk at a time. */
export async function restoreChunk(folder: string, key: string, position: number, data: Buffer): Promise<void> {
  await mkdir(dirname(pathOf(folder, key)), { recursive: true, mode: 0o700 });
  // It is not emptied first: the forum that was backed up may be serving this very file.
  const file = await open(pathOf(folder, key), constants.O_WRONLY | constants.O_CREAT, 0o600);
  try {
    for (let done = 0; done < data.length; )
      done += (await file.write(data, done, data.length - done, position * CHUNK_BYTES + done)).bytesWritten;
    await file.sync();
  } finally {
    await file.close();
  }
}

export async function deleteFromDatabase(db: Db, key: string): Promise<void> {
  const positions: number[] = await db('upload_chunks').where({ upload_id: key }).pluck('position');
  for (const some of chunks(positions, 8)) {
    await transact(db, async (trx) =>
      trx('upload_chunks').where({ upload_id: key }).whereIn('position', some).delete(),
    );
    await yieldToRequests();
  }
}

export async function deleteFromFolder(folder: string | null, key: string): Promise<void> {
  if (!folder) return;
  const within = dirname(pathOf(folder, key));
  // With any partial copy that a crash left.
  const names = await readdir(within).catch(unlessAbsent);
  for (const name of names ?? []) if (name.startsWith(key)) await rm(join(within, name), { force: true });
}

/** An upload with bytes here is only marked, as deleting those takes many steps. A job does the rest. */
export async function discardUploads(trx: Trx, keys: string[]): Promise<void> {
  let marked = 0;
  for (const some of chunks(keys, 1000)) {
    await trx('uploads').whereIn('id', some).whereNull('size').delete();
    marked += await trx('uploads').whereIn('id', some).update({ purpose: 'discarded', name: null });
  }
  if (marked > 0) await enqueue(trx, 'uploads', {});
}

export function isKept(db: Db, key: string): Promise<boolean> {
  return exists(db('uploads').where({ id: key }).whereNot({ purpose: 'discarded' }));
}
