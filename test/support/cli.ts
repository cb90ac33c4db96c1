import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { packagePath } from '../../config/root.ts';

export const FOLKMOOT = [process.execPath, packagePath('dist/folkmoot.js')];

const SETTINGS = /^(DATABASE_URL|HOST|PORT|PUBLIC_URL|TRUST_PROXY|SMTP_URL|MAIL_FROM|RATE_LIMITS|LOG_LEVEL)$/;

/** This process's environment with only the given settings, so that no test reaches a developer's own forum. */
export function environment(settings = {}) {
  return { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.test(name))), ...settings };
}

/** Runs a program to its end. */
export async function run([program, ...args]: string[], { env = {}, input = '', cwd = undefined } = {}) {
  const child = spawn(program, args, { env: environment(env), cwd });
  // A program may end without reading its input.
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

/** Runs a program that must succeed, and returns what it printed. */
export async function output(command: string[], options = {}) {
  const { code, stdout, stderr } = await run(command, options);
  assert.equal(code, 0, `${command.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

export function folkmoot(args: string[], env = {}, input = '') {
  return output([...FOLKMOOT, ...args], { env, input });
}

/** Runs a subcommand that must fail with one sentence and nothing else, and returns the sentence. */
export async function complaint(args: string[], env = {}, input = '') {
  const { code, stdout, stderr } = await run([...FOLKMOOT, ...args], { env, input });
  assert.equal(code, 1, stdout + stderr);
  assert.equal(stdout, '');
  assert.match(stderr, /^.+\n$/);
  return stderr.trimEnd();
}
