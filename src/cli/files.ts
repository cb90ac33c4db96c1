import { OperatorError } from '../../config/environment.ts';
import { transact } from '../db/connection.ts';
import { discardUploads, storageOf } from '../forum/store/upload-bytes.ts';
import { lostUploads, moveUploads, type Place } from '../forum/uploads/moving.ts';
import { counted } from '../text/counted.ts';
import { withForum } from './session.ts';

export function move(to: Place): Promise<void> {
  return withForum(async ({ db, config: { filesDir } }) => {
    if (!filesDir) throw new OperatorError('Set FILES_DIR to the folder that the uploads move to, or from.');
    let moved = 0;
    for await (const _ of moveUploads(db, filesDir, to)) {
      if (++moved % 100 === 0) console.error(`Moved ${moved} so far.`);
    }
    console.log(`Moved ${counted(moved, 'upload')} to ${to === 'folder' ? filesDir : 'the database'}.`);
    const lost = await lostUploads({ db, folder: filesDir });
    if (lost.length > 0) throw lossOf(lost);
  });
}

/** The keys must be named, or a mistyped FILES_DIR would make every upload seem lost. */
export function forget(keys: string[]): Promise<void> {
  return withForum(async ({ db, config }) => {
    const lost = await lostUploads(storageOf(db, config));
    const other = keys.find((key) => !lost.includes(key));
    if (other) throw new OperatorError(`${other} is not a lost upload: name keys that "folkmoot check" lists.`);
    await transact(db, (trx) => discardUploads(trx, keys));
    console.log(`Forgot ${counted(keys.length, 'upload')}.`);
  });
}

const MOST_NAMED = 100;

export function lossOf(keys: string[]): OperatorError {
  return new OperatorError(
    `The bytes of ${counted(keys.length, 'upload')} are missing: check FILES_DIR, put them back from a backup, or give them up with "folkmoot files forget KEY...".\n${keys.slice(0, MOST_NAMED).join(' ')}`,
  );
}
