// A backup has the bytes in FILES_DIR as the rows of `upload_chunks` that they would be, so it restores to either place.

import { OperatorError } from '../../../config/environment.ts';
import type { Db } from '../../db/connection.ts';
import type { Cell } from '../../db/snapshot.ts';
import {
  chunkedUploads,
  isInFolder,
  isKept,
  isUploadKey,
  positionsElsewhere,
  readWholeChunk,
  restoreChunk,
  type UploadStorage,
} from '../../forum/store/upload-bytes.ts';
import { counted } from '../../text/counted.ts';
import type { Heading } from './format.ts';

/** Adds to `lost` those that are missing. When all are, it is the setting that is wrong, and nothing is written. */
export async function* chunksInFolder(
  snapshot: Db,
  live: UploadStorage,
  lost: string[],
): AsyncGenerator<Record<string, Cell>> {
  let foundAny = false;
  for await (const upload of chunkedUploads(snapshot)) {
    for (const position of await positionsElsewhere(snapshot, upload)) {
      const data = await readWholeChunk(live, upload, position);
      if (!data) {
        // One that was deleted since the snapshot is no loss.
        if (await isKept(live.db, upload.id)) lost.push(upload.id);
        break;
      }
      foundAny = true;
      yield { upload_id: upload.id, position, data };
    }
  }
  if (lost.length > 0 && !foundAny) {
    throw new OperatorError(
      `This forum keeps ${counted(lost.length, 'upload')} in a folder, and none was found: set FILES_DIR as its server has it. If they are lost, see "folkmoot check".`,
    );
  }
}

export interface Destination {
  folder: string;
  /** How many of the uploads were there already, and so may be another forum's too. */
  shared: number;
}

/** Returns the rows that are left for the database. */
export async function restoreToFolder(
  destination: Destination,
  { columns }: Heading,
  rows: Cell[][],
): Promise<Cell[][]> {
  const left: Cell[][] = [];
  for (const row of rows) {
    const [key, position, data] = ['upload_id', 'position', 'data'].map((column) => row[columns.indexOf(column)]);
    // The key becomes a path.
    if (isUploadKey(key) && typeof position === 'number' && Buffer.isBuffer(data)) {
      if (position === 0 && isInFolder(destination.folder, key)) destination.shared++;
      await restoreChunk(destination.folder, key, position, data);
    } else {
      left.push(row);
    }
  }
  return left;
}
