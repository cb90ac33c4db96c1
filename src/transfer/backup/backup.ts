import { randomBytes } from 'node:crypto';
import { open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { type Config, type DatabaseConfig, OperatorError } from '../../../config/environment.ts';
import type { Db } from '../../db/connection.ts';
import { syncFolder } from '../../db/disk.ts';
import { codeOf } from '../../db/errors.ts';
import { appliedMigrations } from '../../db/migrate.ts';
import { count } from '../../db/queries.ts';
import { dataTables, lastIdOf } from '../../db/schema.ts';
import { type Cell, inSnapshot, pagesOf } from '../../db/snapshot.ts';
import { storageOf } from '../../forum/store/upload-bytes.ts';
import type { OnProgress } from '../progress.ts';
import { chunksInFolder } from './folder.ts';
import { encode, type Part } from './format.ts';

/**
 * `file` appears only once it is whole and on disk. Until then, an older one of that name stays as it is.
 * Returns the keys of the uploads whose bytes were nowhere to be found.
 */
export async function writeBackup(
  db: Db,
  config: Pick<Config, 'database' | 'filesDir'>,
  file: string,
  onProgress: OnProgress,
): Promise<string[]> {
  await requireReplaceable(file, config.database);
  const lost: string[] = [];
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`;
  try {
    await inSnapshot(db, (snapshot) =>
      writePacked(
        partial,
        encode(partsOf(snapshot, chunksInFolder(snapshot, storageOf(db, config), lost), onProgress)),
      ),
    );
    await rename(partial, file);
    await syncFolder(dirname(file));
    return lost;
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    if (!/^E(NOENT|NOTDIR|ACCES|PERM|ROFS|NOSPC|DQUOT|FBIG)$/.test(codeOf(error))) throw error;
    throw new OperatorError(
      `Cannot write ${file} (${codeOf(error)}): name a file in a folder that is writable and has room.`,
    );
  }
}

async function writePacked(file: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  // For its owner only: it holds password hashes, addresses and the key that signs cookies.
  const output = await open(file, 'wx', 0o600);
  try {
    await pipeline(chunks, createGzip(), (packed) => writeFile(output, packed));
    await output.sync();
  } finally {
    await output.close();
  }
}

async function* partsOf(
  snapshot: Db,
  fromFolder: AsyncIterable<Record<string, Cell>>,
  onProgress: OnProgress,
): AsyncGenerator<Part> {
  yield { header: { createdAt: new Date().toISOString(), migrations: await appliedMigrations(snapshot) } };
  // A server that was left running can do nothing without the site's row, so a restore should load that last.
  const tables = (await dataTables(snapshot)).toSorted((a, b) => Number(a.name === 'site') - Number(b.name === 'site'));
  let [done, total] = [0, 0];
  for (const { name } of tables) total += await count(snapshot(name));
  for (const table of tables) {
    yield { heading: { table: table.name, columns: table.columns, lastId: await lastIdOf(snapshot, table.name) } };
    for await (const rows of pagesOf(snapshot, table)) {
      yield { rows };
      done += rows.length;
      onProgress('Backing up', done, total);
    }
    if (table.name !== 'upload_chunks') continue;
    for await (const chunk of fromFolder) yield { rows: [table.columns.map((column) => chunk[column] ?? null)] };
  }
}

async function requireReplaceable(file: string, config: DatabaseConfig): Promise<void> {
  const found = (path: string) => stat(path).catch(() => undefined);
  const target = await found(file);
  if (!target) return;
  if (!target.isFile()) throw new OperatorError(`${file} is not an ordinary file: name one, such as forum.backup.`);
  for (const suffix of ['', '-wal', '-shm']) {
    const own = config.dialect === 'sqlite' ? await found(config.filename + suffix) : undefined;
    if (own?.ino === target.ino && own.dev === target.dev) {
      throw new OperatorError(`${file} is the forum's own database: name another file for the backup.`);
    }
  }
}
