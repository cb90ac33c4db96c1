import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../config/root.ts';
import { output } from './cli.ts';
import { eventually } from './client.ts';
import { program } from './mariadb.ts';
import { freePort } from './ports.ts';

/** Runs config/nginx.conf on loopback, with only its addresses and its certificate replaced. */
export async function startNginx(upstreamPort: number) {
  const folder = await mkdtemp(join(tmpdir(), 'folkmoot-nginx-'));
  const [plain, secure] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const selfSigned = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -keyout key.pem -out cert.pem';
  await output([program('openssl', 'openssl'), ...selfSigned.split(' ')], { cwd: folder });

  let example = await readFile(packagePath('config/nginx.conf'), 'utf8');
  for (const [from, to] of Object.entries({
    'server 127.0.0.1:3000': `server 127.0.0.1:${upstreamPort}`,
    'listen 80': `listen ${plain}`,
    'listen 443': `listen ${secure}`,
    'https://example.org': `https://${secure}`,
    '/etc/ssl/certs/example.org.pem': 'cert.pem',
    '/etc/ssl/private/example.org.key': 'key.pem',
  })) {
    assert.ok(example.includes(from), `config/nginx.conf no longer has "${from}"`);
    example = example.replaceAll(from, to);
  }
  const spools = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  await writeFile(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid pid; events {} http { access_log off; ${spools.join(' ')}\n${example}}`,
  );

  const child = spawn(program('nginx', 'nginx'), ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(child, 'exit');
  process.once('exit', () => child.kill('SIGKILL'));
  // nginx writes this file once it is listening.
  await eventually(() => {
    assert.equal(child.exitCode, null, 'nginx did not start');
    return existsSync(join(folder, 'pid'));
  }, 'nginx to start');

  return {
    origin: `https://${secure}`,
    plainOrigin: `http://${plain}`,
    async stop() {
      child.kill();
      await ended;
      await rm(folder, { recursive: true, force: true });
    },
  };
}
