// Lets `npm start` and `npm test` work in a fresh clone. Plain JavaScript, as nothing is installed yet.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @type {(path: string) => number} */
const changedAt = (path) => {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inside);
};

/** @type {(command: string) => void} */
const run = (command) => {
  const { status } = spawnSync(command, { stdio: ['ignore', 2, 2], shell: true });
  if (status !== 0) process.exit(status ?? 1);
};

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Folkmoot needs Node 20.19 or later, and this is ${process.versions.node}: install a newer one.`);
  process.exit(1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing dependencies. The first time, this can take a few minutes.');
  run('npm ci --include=dev');
}

const stale = changedAt('dist/.built') < Math.max(...['src', 'migrations', 'config', 'templates'].map(changedAt));
if (stale || process.argv.includes('--rebuild')) run('node scripts/build.js');
