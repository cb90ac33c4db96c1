import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { DatabaseConfig } from '../../config/environment.ts';
import type { Db } from '../../src/db/connection.ts';
import { MIGRATIONS, migrate } from '../../src/db/migrate.ts';
import { writeBackup } from '../../src/transfer/backup/backup.ts';
import { fill } from '../db/filling.ts';
import { emptyDatabase } from '../db/opening.ts';
import { freshDatabase } from '../support/database.ts';
import { scratchFolder } from './scratch.ts';

export const quietly = (): void => {};

export async function filledDatabase(t: TestContext, names = MIGRATIONS, fresh = freshDatabase) {
  const opened = await emptyDatabase(t, fresh);
  await migrate(opened.db, opened.config.database, names);
  await fill(opened.db);
  return opened;
}

export async function backupOf(t: TestContext, { db, config }: { db: Db; config: { database: DatabaseConfig } }) {
  const file = join(await scratchFolder(t), 'forum.backup');
  await writeBackup(db, config, file, quietly);
  return file;
}

/** All of a backup's text but its checksum. */
export async function textOf(file: string): Promise<string> {
  return gunzipSync(await readFile(file))
    .toString()
    .replace(/\{"sha256".*\n$/, '');
}

export function sealed(text: string): Buffer {
  return gzipSync(`${text}{"sha256":"${createHash('sha256').update(text).digest('hex')}"}\n`);
}
