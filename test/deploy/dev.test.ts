import assert from 'node:assert/strict';
import { cp, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { packagePath } from '../../config/root.ts';
import { eventually } from '../support/client.ts';
import { ServerProcess } from '../support/process.ts';

test('npm run dev serves each change, and outlasts one that breaks the build', async (t) => {
  const cwd = await mkdtemp(join(tmpdir(), 'folkmoot-dev-'));
  for (const part of ['package.json', 'tsconfig.json', 'config', 'migrations', 'scripts', 'src', 'templates'])
    await cp(packagePath(part), join(cwd, part), { recursive: true });
  await symlink(packagePath('node_modules'), join(cwd, 'node_modules'));
  // The shell drops the `serve` that ServerProcess adds.
  const server = new ServerProcess({}, { command: ['sh', '-c', 'exec npm run --silent dev'], cwd });
  t.after(() => server.stop('SIGKILL').then(() => rm(cwd, { recursive: true, force: true })));
  await server.start();

  const change = async (file, from, to) => {
    const text = await readFile(join(cwd, file), 'utf8');
    assert.ok(text.includes(from), `${file} has no ${from}`);
    await writeFile(join(cwd, file), text.replace(from, to));
  };
  const serves = (path, text) =>
    eventually(
      () =>
        fetch(server.url + path).then(
          async (response) => (await response.text()).includes(text),
          () => false,
        ),
      text,
    );

  await change('templates/forum/home.njk', 'home.latest', 'home.newest');
  await eventually(() => server.stderr.includes('no message "home.newest"'), 'the build to fail');
  await change('config/locales/en.json', '"home.latest": "Latest"', '"home.newest": "Newest topics"');
  await serves('/', 'Newest topics');
  await change('src/web/public/crawlers.ts', "status: 'ok'", "status: 'well'");
  await serves('/healthz', 'well');
});
