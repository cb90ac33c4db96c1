import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { OperatorError } from '../../config/environment.ts';
import { codeOf } from '../db/errors.ts';

/** Zero for a pipe. */
export async function sizeOf(file: string): Promise<number> {
  const found = await stat(file).catch((error) => {
    throw codeOf(error) === 'ENOENT' ? new OperatorError(`There is no file ${file}.`) : error;
  });
  if (found.isDirectory()) throw new OperatorError(`${file} is a folder: name a file.`);
  return found.size;
}

/** A file's bytes, gunzipped if they begin as gzip does. `onRead` counts them as they are on disk. */
export async function* unpack(file: string, onRead: (bytes: number) => void): AsyncGenerator<Buffer> {
  async function* stored(): AsyncGenerator<Buffer> {
    for await (const chunk of createReadStream(file)) {
      onRead(chunk.length);
      yield chunk;
    }
  }
  try {
    // Twice, because some web servers compress a .gz again as it is downloaded.
    yield* gunzipped(gunzipped(stored()));
  } catch (error) {
    if (!codeOf(error).startsWith('Z_')) throw error;
    throw new OperatorError(`${file} is cut short or damaged (gzip: ${(error as Error).message}): use another copy.`);
  }
}

async function* gunzipped(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const { value: first, done } = await chunks.next();
  if (done) return;
  async function* whole(): AsyncGenerator<Buffer> {
    yield first;
    yield* chunks;
  }
  try {
    // The pipeline's errors reach whoever reads from its end.
    yield* first[0] === 0x1f && first[1] === 0x8b ? pipeline(whole, createGunzip(), () => {}) : whole();
  } finally {
    await chunks.return(undefined);
  }
}
