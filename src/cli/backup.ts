import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { OperatorError } from '../../config/environment.ts';
import { count } from '../db/queries.ts';
import { counted } from '../text/counted.ts';
import { writeBackup } from '../transfer/backup/backup.ts';
import { lossOf } from './files.ts';
import { withProgress } from './progress.ts';
import { withForum } from './session.ts';

export function backup(file: string): Promise<void> {
  return withForum(async ({ db, config }) => {
    const { database } = config;
    const place = database.dialect === 'sqlite' ? database.filename : database.place;
    const members = await count(db('members'));
    // A mistyped DATABASE_URL, or a job run in the wrong folder, opens a new and empty forum.
    if (members === 0 && existsSync(file)) {
      throw new OperatorError(`The forum at ${place} has no members, so ${file} was not replaced: check DATABASE_URL.`);
    }
    const lost = await withProgress(({ onProgress }) => writeBackup(db, config, file, onProgress));
    console.log(
      `Wrote ${file} (${counted((await stat(file)).size, 'byte')}) from ${place}, with ${counted(members, 'member')}.`,
    );
    if (lost.length > 0) throw lossOf(lost);
  });
}
