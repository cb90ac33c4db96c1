import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';

export const onMysql = Boolean(process.env.TEST_MYSQL_URL);

/** An empty database: on the server that TEST_MYSQL_URL names, or else a SQLite file. */
export function freshDatabase() {
  return process.env.TEST_MYSQL_URL ? freshMysql(process.env.TEST_MYSQL_URL) : freshSqlite();
}

export async function freshSqlite() {
  const folder = await mkdtemp(join(tmpdir(), 'folkmoot-'));
  return { url: `sqlite:${join(folder, 'forum.db')}`, drop: () => rm(folder, { recursive: true, force: true }) };
}

export async function freshMysql(serverUrl: string) {
  const name = `folkmoot_${randomBytes(6).toString('hex')}`;
  const run = async (sql: string) => {
    const connection = await createConnection(serverUrl);
    await connection.query(sql).finally(() => connection.end());
  };
  await run(`create database ${name}`);
  return { url: `${serverUrl}/${name}`, drop: () => run(`drop database ${name}`) };
}
