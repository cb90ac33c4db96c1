import { readConfig } from '../../config/environment.ts';
import { connect } from '../db/connection.ts';
import { restoreBackup } from '../transfer/backup/restore.ts';
import { withProgress } from './progress.ts';

/** The one command that does not migrate first: the backup says which schema to start from. */
export async function restore(file: string): Promise<void> {
  const { database, filesDir } = readConfig();
  const db = await connect(database);
  const { createdAt } = await withProgress(({ onProgress }) => restoreBackup(db, file, onProgress, filesDir)).finally(
    () => db.destroy(),
  );
  console.log(`Restored the forum as it was at ${createdAt}.`);
}
