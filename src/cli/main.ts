#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Argument, Command } from 'commander';
import { OperatorError } from '../../config/environment.ts';
import { packagePath } from '../../config/root.ts';
import { isOutage } from '../db/errors.ts';
import { Refusal } from '../forum/refusal.ts';
import { UnreadableFile } from '../text/decode.ts';

// With memory to spare, V8 lets the heap grow fourfold between collections. A forum often has a small machine.
setFlagsFromString('--heap-growing-percent=30');

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program = new Command('folkmoot').description(description).version(version).showHelpAfterError();

// Each subcommand is loaded only when it runs, so that none pays for another's libraries.
program
  .command('serve')
  .description('serve the forum')
  .option('--workers <n>', 'how many processes to serve from', '1')
  .action(async (options) => (await import('./serve.ts')).serve(options));

const user = program.command('user').description('create and rescue accounts');
user
  .command('create <name>')
  .description('create a verified, trusted account')
  .requiredOption('--email <address>', 'its email address')
  .option('--role <role>', 'admin or moderator')
  .requiredOption('--password-stdin', 'read its password from standard input')
  .action(async (name, options) => (await import('./user.ts')).create(name, options));
user
  .command('reset <name>')
  .description('print a link at which the member chooses a new password')
  .action(async (name) => (await import('./user.ts')).reset(name));
user
  .command('rescue <name>')
  .description('make the member an admin, lift any suspension, turn off two-step sign-in, and print a password link')
  .action(async (name) => (await import('./user.ts')).rescue(name));

program
  .command('token')
  .description('manage API tokens')
  .command('create <name>')
  .description('print a new API token for that member')
  .action(async (name) => (await import('./token.ts')).create(name));

program
  .command('import')
  .description('bring in content from elsewhere')
  .command('mbox <file...>')
  .description('import mailing-list archives, plain or gzipped')
  .requiredOption('--category <name>', 'the category to fill, created if need be')
  .action(async (files, options) => (await import('./import.ts')).importMbox(files, options));

const words = program.command('words').description('manage the word filter');
words
  .command('import <file>')
  .description('add rules from a list of words or a CSV file')
  .action(async (file) => (await import('./words.ts')).importList(file));
words
  .command('export')
  .description('print every rule as CSV')
  .action(async () => (await import('./words.ts')).exportList());
words
  .command('starter')
  .description('print an English starter list, for words import')
  .action(async () => (await import('./words.ts')).starter());
words
  .command('check')
  .description('censor plain text from standard input, line for line')
  .action(async () => (await import('./words.ts')).check());

const files = program.command('files').description('manage where uploads are kept');
files
  .command('move')
  .description('move them between the database and FILES_DIR, while the forum runs')
  .addArgument(new Argument('<to>').choices(['folder', 'database']))
  .action(async (to) => (await import('./files.ts')).move(to));
files
  .command('forget <key...>')
  .description('give up uploads whose bytes are lost')
  .action(async (keys) => (await import('./files.ts')).forget(keys));

program
  .command('backup <file>')
  .description('write the whole forum to one file, while it runs')
  .action(async (file) => (await import('./backup.ts')).backup(file));
program
  .command('restore <file>')
  .description('load a backup into an empty database of either kind')
  .action(async (file) => (await import('./restore.ts')).restore(file));
program
  .command('check')
  .description('verify trees, counters, keys and the search index')
  .option('--repair', 'rebuild whatever can be derived')
  .action(async (options) => (await import('./check.ts')).check(options));

function explain(error: unknown): unknown {
  if (error instanceof OperatorError || error instanceof Refusal || error instanceof UnreadableFile)
    return error.message;
  if (isOutage(error))
    return `The database failed (${(error as Error).message}): check its server and its disk, then try again.`;
  // The system's own errors name the file and the cause.
  return error instanceof Error && 'syscall' in error ? error.message : error;
}

// As in `folkmoot words export | head`, where the reader leaving early is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  console.error(explain(error));
  process.exitCode = 1;
}
