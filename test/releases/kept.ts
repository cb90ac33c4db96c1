// The releases in test/fixtures/releases, and how to put one's forum into a database.
import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createConnection } from 'mysql2/promise';
import { packagePath } from '../../config/root.ts';
import { FOLKMOOT } from '../support/cli.ts';
import { freshDatabase, onMysql } from '../support/database.ts';
import { Installation } from './installation.ts';

export const KEPT = packagePath('test/fixtures/releases');

/** Late enough for deferred letters to be due, and too early for anything to have expired. */
export const SOON_MS = 5 * 60_000;

export class Release {
  constructor(public name: string) {}

  path(file: string) {
    return join(KEPT, this.name, file);
  }

  bytes(file: string) {
    const bytes = readFileSync(this.path(file));
    return file.endsWith('.gz') ? gunzipSync(bytes) : bytes;
  }

  json(file: string) {
    return JSON.parse(this.bytes(file).toString());
  }

  /** Today's code on a copy of the forum, with the clock set to `later` after the forum was kept. */
  async open(source: string, later = SOON_MS) {
    const { url, drop } = await freshDatabase();
    const forum = new Installation(FOLKMOOT, url, Date.parse(this.json('facts.json').keptAt) + later);
    const close = async () => {
      await forum.stop();
      await drop();
    };
    try {
      if (source === BACKUP) await forum.run(['restore', this.path(source)]);
      else if (onMysql) await loadDump(url, this.bytes(source).toString());
      else await writeFile(url.replace('sqlite:', ''), this.bytes(source));
    } catch (error) {
      await close();
      throw error;
    }
    return Object.assign(forum, { close });
  }
}

async function loadDump(uri: string, dump: string) {
  const connection = await createConnection({ uri, multipleStatements: true });
  await connection.query(dump).finally(() => connection.end());
}

export const BACKUP = 'forum.backup';
export const DATABASE = onMysql ? 'mariadb.sql.gz' : 'sqlite.db.gz';

export function keptReleases() {
  const folders = readdirSync(KEPT, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  if (folders.length === 0) throw new Error('No release is kept.');
  return folders.map(({ name }) => new Release(name));
}
