import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { createConnection } from 'mysql2/promise';
import { freePort } from './ports.ts';

export interface Mariadb {
  /** Names no database. Its user may create them. */
  url: string;
  port: number;
  data: string;
  /** Of the latest start. */
  readonly pid: number;
  stop(signal?: NodeJS.Signals): Promise<void>;
  /** Starts it again, on the same data and port, with any further arguments. */
  start(more?: string[]): Promise<void>;
  remove(): Promise<void>;
}

interface Options {
  args?: string[];
  /** A stopped server whose data, and so whose user, this one begins with. */
  copyOf?: Mariadb;
  /** Whom the server runs as when root starts it. */
  runAs?: string;
}

const START_WITHIN_MS = 120_000;
const AS_ROOT = process.getuid?.() === 0;

/** A throwaway server that reads no configuration file and listens only on loopback. */
export async function startMariadb({ args = [], copyOf, runAs = 'root' }: Options = {}): Promise<Mariadb> {
  const [daemon, installer] = [program('mariadbd', 'mariadb-server'), program('mariadb-install-db', 'mariadb-server')];
  const folder = await mkdtemp(join(tmpdir(), 'folkmoot-mariadb-'));
  const inFolder = (name: string): string => join(folder, name);
  const port = await freePort();
  const password = copyOf ? new URL(copyOf.url).password : randomBytes(12).toString('hex');
  const url = `mysql://folkmoot:${password}@127.0.0.1:${port}`;
  // A starting server deletes the temporary tables that it finds, so each needs a folder of its own for them.
  const common = ['--no-defaults', `--datadir=${inFolder('data')}`, `--tmpdir=${inFolder('tmp')}`];
  const serving = [
    ...(AS_ROOT ? [`--user=${runAs}`] : []),
    '--bind-address=127.0.0.1',
    '--skip-name-resolve',
    `--port=${port}`,
    `--socket=${inFolder('socket')}`,
    `--pid-file=${inFolder('pid')}`,
    `--log-error=${inFolder('error.log')}`,
  ];
  let child: ChildProcess | undefined;
  const running = (): boolean => child?.exitCode === null && child.signalCode === null;
  const abandon = (): void => void child?.kill('SIGKILL');

  async function start(more: string[] = []): Promise<void> {
    if (running()) return;
    if (AS_ROOT) await promisify(execFile)('chown', ['-R', runAs, folder]);
    child = spawn(daemon, [...common, ...serving, ...args, ...more], { stdio: 'ignore' });
    process.once('exit', abandon);
    child.once('exit', () => process.off('exit', abandon));
    const deadline = Date.now() + START_WITHIN_MS;
    while (!(await answers(url))) {
      if (!running() || Date.now() > deadline) {
        const log = await readFile(inFolder('error.log'), 'utf8').catch(() => '');
        throw new Error(`MariaDB did not start:\n${log.slice(-2000)}`);
      }
      await sleep(50);
    }
  }

  async function stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    if (!child || !running()) return;
    child.kill(signal);
    await once(child, 'exit');
  }

  async function remove(): Promise<void> {
    await stop('SIGKILL');
    await rm(folder, { recursive: true, force: true });
  }

  async function install(): Promise<void> {
    const user = "'folkmoot'@'127.0.0.1'";
    await writeFile(
      inFolder('init.sql'),
      `create user ${user} identified by '${password}';\ngrant all on *.* to ${user};\n`,
    );
    await promisify(execFile)(installer, [...common, '--skip-test-db', '--skip-name-resolve']);
    await start([`--init-file=${inFolder('init.sql')}`]);
  }

  try {
    await mkdir(inFolder('tmp'));
    await (copyOf ? cp(copyOf.data, inFolder('data'), { recursive: true }).then(() => start()) : install());
  } catch (error) {
    await remove();
    throw error;
  }
  return {
    url,
    port,
    data: inFolder('data'),
    get pid() {
      return child?.pid ?? Number.NaN;
    },
    stop,
    start,
    remove,
  };
}

export function program(name: string, debianPackage: string): string {
  // Debian keeps servers in /usr/sbin, which is on root's PATH alone.
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!path) throw new Error(`Cannot find ${name}: on Debian, "apt-get install ${debianPackage}" provides it.`);
  return path;
}

async function answers(url: string): Promise<boolean> {
  try {
    await (await createConnection(url)).end();
    return true;
  } catch {
    return false;
  }
}
