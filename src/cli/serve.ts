import cluster from 'node:cluster';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type DestinationStream, destination, type Logger, pino } from 'pino';
import { type Config, OperatorError, readConfig, wholeNumber } from '../../config/environment.ts';
import { absoluteUrl, type Site } from '../forum/site/site.ts';
import { withForum } from './session.ts';

export async function serve(options: { workers: string }): Promise<void> {
  const workers = wholeNumber('--workers', options.workers, 1, 64);
  const log = await createLogger(readConfig());
  if (workers > 1 && cluster.isPrimary) return supervise(workers, log);
  try {
    await withForum(async (forum) => {
      const stopped = stopSignal();
      const server = await (await import('../web/server.ts')).startServer(forum, log);
      if (cluster.isPrimary) printAddresses(forum.lastKnownSite(), log);
      await stopped;
      await server.stop();
    });
  } catch (error) {
    // The primary says it once for all the workers.
    if (!cluster.worker || !(error instanceof OperatorError)) throw error;
    cluster.worker.send(error.message);
  } finally {
    cluster.worker?.disconnect();
  }
}

/** Migrates once, starts the workers, and replaces any that dies. */
async function supervise(count: number, log: Logger): Promise<void> {
  const site = await withForum((forum) => forum.site());
  let running = false;
  const stopped = stopSignal();
  cluster.on('exit', async (worker, code, signal) => {
    if (running) log.error({ worker: worker.process.pid, code, signal }, 'a worker died and will be replaced');
    if (running) await sleep(500, null, { ref: false });
    if (running) cluster.fork();
  });
  try {
    await Promise.all(Array.from({ length: count }, startWorker));
    running = true;
    printAddresses(site, log);
    await stopped;
  } finally {
    running = false;
    const workers = Object.values(cluster.workers ?? {}).flatMap((worker) =>
      worker && !worker.isDead() ? [worker] : [],
    );
    for (const worker of workers) worker.process.kill('SIGTERM');
    await Promise.all(workers.map((worker) => once(worker, 'exit')));
  }
}

function startWorker(): Promise<void> {
  return new Promise((resolve, reject) => {
    cluster
      .fork()
      .once('listening', () => resolve())
      .once('message', (cause: string) => reject(new OperatorError(cause)))
      .once('exit', () => reject(new OperatorError('A worker stopped while starting: see its message above.')));
  });
}

/** The handlers stay, as a signal often comes twice: from the terminal or systemd, and from the parent. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });
}

async function createLogger({ logLevel }: Config): Promise<Logger> {
  // A database error carries the statement with its values, which may be secret.
  const err = (error: Error & { code?: string }) => ({ code: error.code, stack: error.stack ?? String(error) });
  const options = {
    level: logLevel,
    serializers: { err },
    base: { pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
  };
  if (!process.stdout.isTTY) return pino(options, logOutput());
  const { build } = await import('pino-pretty');
  return pino(options, build({ singleLine: true, ignore: 'pid' }));
}

/** The log may share a full disk with the database. Its lines then wait, up to a point, and the forum goes on. */
function logOutput(): DestinationStream {
  return destination({ sync: true, maxLength: 2 ** 20 }).on('error', () => {});
}

function printAddresses(site: Site, log: Logger): void {
  const { host, port } = site.config;
  log.info({ host, port }, `Folkmoot is serving ${absoluteUrl(site, '/')}`);
  // For a person, and beside the log, which holds no secrets.
  if (site.setupToken)
    console.error(
      `\nOpen this link to name the forum and become its first admin:\n\n  ${absoluteUrl(site, `/setup/${site.setupToken}`)}\n`,
    );
}
