import { OperatorError } from '../../config/environment.ts';
import { moveUploads, type Place } from '../forum/uploads/moving.ts';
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
  });
}

export function lossOf(keys: string[]): OperatorError {
  const examples = keys.slice(0, 5).join(', ');
  return new OperatorError(
    `The bytes of ${counted(keys.length, 'upload')} are missing (such as ${examples}): check FILES_DIR, or put them back from a backup.`,
  );
}
