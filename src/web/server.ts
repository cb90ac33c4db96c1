import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Logger } from 'pino';
import { OperatorError } from '../../config/environment.ts';
import { codeOf } from '../db/errors.ts';
import { startJobs } from '../forum/runtime/jobs.ts';
import type { Forum } from '../forum/site/forum.ts';
import { HOUR } from '../forum/time.ts';
import { createApp } from './app.ts';

const GRACE_MS = 20_000;

export interface Server {
  /** Stops taking requests, and resolves once those under way and the jobs' current steps have finished. */
  stop(): Promise<void>;
}

export async function startServer(forum: Forum, log: Logger): Promise<Server> {
  const { host, port } = forum.config;
  // A proxy reuses connections for up to a minute, and must be the one to close them. Node's five minutes for a
  // request are too few for a file on a slow line.
  const server = createServer({ keepAliveTimeout: 65_000, requestTimeout: HOUR }, createApp(forum, log).callback());
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw whyNotListening(error, host, port);
  });
  const jobs = startJobs(forum, (error) => log.error({ err: error }, 'job failed'));

  return {
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      server.on('request', (_request, response) => response.setHeader('Connection', 'close'));
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await Promise.all([closed, jobs.stop()]);
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

function whyNotListening(error: unknown, host: string, port: number): OperatorError {
  const code = codeOf(error);
  if (code === 'EADDRINUSE')
    return new OperatorError(`Port ${port} is in use: stop what is using it, or set PORT to another.`);
  if (code === 'EACCES')
    return new OperatorError(`This user may not listen on port ${port}: set PORT to one above 1023.`);
  return new OperatorError(
    `Cannot listen on ${host} (${code}): set HOST to an address of this machine, such as 127.0.0.1.`,
  );
}
