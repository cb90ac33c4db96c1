import { stat } from 'node:fs/promises';
import { counted } from '../forum/fields.ts';
import { writeBackup } from '../transfer/backup/backup.ts';
import { withProgress } from './progress.ts';
import { withForum } from './session.ts';

export async function backup(file: string): Promise<void> {
  await withForum(({ db, config }) =>
    withProgress(({ onProgress }) => writeBackup(db, config.database, file, onProgress)),
  );
  console.log(`Wrote ${file} (${counted((await stat(file)).size, 'byte')}).`);
}
