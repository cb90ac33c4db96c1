import { readConfig } from '../../config/environment.ts';
import { connect } from '../db/connection.ts';
import { counted } from '../text/counted.ts';
import { restoreBackup } from '../transfer/backup/restore.ts';
import { withProgress } from './progress.ts';

/** The one command that does not migrate first: the backup says which schema to start from. */
export async function restore(file: string): Promise<void> {
  const { database, filesDir } = readConfig();
  const folder = filesDir ? { folder: filesDir, shared: 0 } : null;
  const db = await connect(database);
  const { createdAt } = await withProgress(({ onProgress }) => restoreBackup(db, file, onProgress, folder)).finally(
    () => db.destroy(),
  );
  console.log(`Restored the forum as it was at ${createdAt}.`);
  if (!folder?.shared) return;
  console.error(
    `${filesDir} held ${counted(folder.shared, 'upload')} of it already. If another forum still uses that folder, do not serve or move files with this one: each would delete the other's. Restore again with a FILES_DIR of its own.`,
  );
}
