// Runs one suite of test files, on SQLite or with --mysql on a throwaway MariaDB.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { startMariadb } from '../test/support/mariadb.ts';

/** These need system packages or take long, so each has a command of its own and `npm test` leaves them out. */
const SUITES = ['browser', 'deploy', 'faults', 'fuzz'];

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
  ? await startMariadb({
      args: [
        '--innodb-flush-log-at-trx-commit=0',
        '--innodb-file-per-table=0',
        '--debug-no-sync',
        '--innodb-flush-method=nosync',
        '--innodb-doublewrite=0',
      ],
    })
  : null;
const env = { ...process.env, ...(mariadb && { TEST_MYSQL_URL: mariadb.url }) };

// More processes than cores, since tests also wait. Each one's report is printed whole, when it ends.
const count = Math.min(files.length, availableParallelism() + 1, 6);
const shares = Array.from({ length: count }, (_, share) => files.filter((_, index) => index % count === share));
const totals = { pass: 0, fail: 0, skipped: 0 };

async function run(share: string[]): Promise<boolean> {
  const args = ['--import', 'tsx', '--test-reporter=spec', 'test/support/share.ts', ...share];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], env });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [report, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  process.stdout.write(report);
  const figure = (name: string): number => Number(new RegExp(`^ℹ ${name} (\\d+)`, 'm').exec(report)?.[1] ?? 0);
  for (const name of ['pass', 'fail', 'skipped'] as const) totals[name] += figure(name);
  return code === 0 && figure('pass') > 0;
}

console.log(`Running ${files.length} test files in ${count} processes, on ${mariadb ? 'MariaDB' : 'SQLite'}…`);
const passed = await Promise.all(shares.map(run));
await mariadb?.remove();
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skipped} skipped`);
if (passed.includes(false)) {
  console.error('Not every process ended well: see its report above.');
  process.exitCode = 1;
}
