// Runs one suite of test files, on SQLite or with --mysql on a throwaway MariaDB.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { startMariadb } from '../test/support/mariadb.ts';

/** These need system packages, so each has a command of its own and `npm test` leaves them out. */
const SUITES = ['browser', 'deploy', 'faults'];

const { values, positionals } = parseArgs({
  options: { mysql: { type: 'boolean' }, suite: { type: 'string' } },
  allowPositionals: true,
});

const files = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((file) => `test/${file.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => SUITES.find((suite) => file.startsWith(`test/${suite}/`)) === values.suite)
  .filter((file) => positionals.length === 0 || positionals.some((part) => file.includes(part)))
  .sort();
if (files.length === 0) throw new Error('No test file matches.');

// The fault tests show durability. Here it would only make creating each test's tables slow.
const mariadb = values.mysql
  ? await startMariadb({ args: ['--innodb-flush-log-at-trx-commit=0', '--innodb-file-per-table=0'] })
  : null;
const concurrency = values.suite === 'faults' ? 1 : Math.min(4, availableParallelism());
const runner = spawn(
  process.execPath,
  ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`, ...files],
  { stdio: 'inherit', env: { ...process.env, ...(mariadb && { TEST_MYSQL_URL: mariadb.url }) } },
);
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => runner.kill(signal));
const [code] = await once(runner, 'exit');
await mariadb?.remove();
process.exitCode = code ?? 1;
