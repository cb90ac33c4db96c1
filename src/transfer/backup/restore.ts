import { stat } from 'node:fs/promises';
import { OperatorError } from '../../../config/environment.ts';
import type { Db } from '../../db/connection.ts';
import { tableNames } from '../../db/dialect.ts';
import { codeOf, isOutage } from '../../db/errors.ts';
import { dropTablesExcept, loadRows, withoutForeignKeys } from '../../db/loading.ts';
import { appliedMigrations, applyMigrations, MIGRATIONS, withSchemaLock } from '../../db/migrate.ts';
import { count, exists } from '../../db/queries.ts';
import { dataTables, RESTORE_MARK, retireIds } from '../../db/schema.ts';
import type { Cell } from '../../db/snapshot.ts';
import { rebuildIndex } from '../../forum/store/indexing.ts';
import type { OnProgress } from '../progress.ts';
import { sizeOf, unpack } from '../unpack.ts';
import { type Destination, restoreToFolder } from './folder.ts';
import { decode, type Header, type Heading, type Part } from './format.ts';

/** All that a forum holds when it has been started and looked at, but never set up. */
const DISPOSABLE = ['site', 'roles', 'sessions', 'submissions', 'rate_limits'];

/** The file is verified to its end before the database is touched. */
export async function restoreBackup(
  db: Db,
  file: string,
  onProgress: OnProgress,
  folder: Destination | null = null,
): Promise<Header> {
  const size = await sizeOf(file);
  if (!(await stat(file)).isFile()) throw new OperatorError(`${file} can be read only once: save it as a file first.`);
  const read = (stage: string): AsyncGenerator<Part> => {
    let done = 0;
    const onRead = (bytes: number): void => {
      done += bytes;
      onProgress(stage, done, size);
    };
    return decode(file, unpack(file, onRead));
  };

  await requireEmpty(db);
  const header = await verify(file, read('Verifying'));
  // Committed by itself, so that it outlasts whatever happens to the rest.
  await withSchemaLock(db, async (locked) => {
    await requireEmpty(locked);
    if (await locked.schema.hasTable(RESTORE_MARK)) return;
    await locked.schema.createTable(RESTORE_MARK, (table) => table.integer('id').primary());
  });
  await withSchemaLock(db, async (locked) => {
    // Another restore may have had the lock in between, and finished.
    await requireEmpty(locked);
    await dropTablesExcept(locked, RESTORE_MARK);
    await applyMigrations(locked, header.migrations);
    await load(locked, file, read('Restoring'), folder);
    await applyMigrations(locked, MIGRATIONS);
    const posts = await count(locked('posts'));
    await rebuildIndex(locked, (done) => onProgress('Indexing', done, posts));
    await locked.schema.dropTableIfExists(RESTORE_MARK);
  });
  return header;
}

async function requireEmpty(db: Db): Promise<void> {
  if ((await tableNames(db)).includes(RESTORE_MARK)) return;
  await appliedMigrations(db);
  for (const { name } of await dataTables(db)) {
    if (DISPOSABLE.includes(name) || !(await exists(db(name)))) continue;
    throw new OperatorError(
      `This database is not empty (it already holds a forum’s ${name.replaceAll('_', ' ')}): point DATABASE_URL at a new one.`,
    );
  }
}

async function verify(file: string, parts: AsyncIterable<Part>): Promise<Header> {
  let header: Header = { createdAt: '', migrations: [] };
  for await (const part of parts) if ('header' in part) header = part.header;
  const unknown = header.migrations.find((name, at) => name !== MIGRATIONS[at]);
  if (unknown === undefined) return header;
  throw new OperatorError(
    `${file} is from a newer Folkmoot (it has migration ${unknown}): upgrade Folkmoot to restore it.`,
  );
}

async function load(db: Db, file: string, parts: AsyncIterable<Part>, folder: Destination | null): Promise<void> {
  const misfit = (table: string): OperatorError =>
    new OperatorError(`${file} does not match the schema that it names, at table ${table}: was that changed by hand?`);
  const due = new Map((await dataTables(db)).map(({ name, columns }) => [name, columns.toSorted().join()]));
  // Migrations put in the rows that a new forum starts with.
  await withoutForeignKeys(db, async (trx) => {
    for (const table of due.keys()) await trx(table).delete();
  });

  let heading: Heading | undefined;
  for await (const part of parts) {
    if ('heading' in part) {
      heading = part.heading;
      if (due.get(heading.table) !== heading.columns.toSorted().join()) throw misfit(heading.table);
      due.delete(heading.table);
      await retireIds(db, heading.table, heading.lastId);
    } else if ('rows' in part && heading) {
      const toFolder = folder && heading.table === 'upload_chunks';
      await insert(db, heading, toFolder ? await restoreToFolder(folder, heading, part.rows) : part.rows);
    }
  }
  const [absent] = due.keys();
  if (absent) throw misfit(absent);
}

async function insert(db: Db, { table, columns }: Heading, rows: Cell[][]): Promise<void> {
  try {
    await loadRows(db, table, columns, rows);
  } catch (error) {
    if (isOutage(error) || !codeOf(error)) throw error;
    throw new OperatorError(
      `The database refused a row of ${table} (${(error as Error).message}): correct it in the old forum, and back that up again.`,
    );
  }
}
