import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { packagePath } from '../../config/root.ts';
import { folkmoot, output, run } from '../support/cli.ts';
import { Person } from '../support/client.ts';
import { PASSWORD } from '../support/forum.ts';
import { ServerProcess } from '../support/process.ts';

const NPX = ['npx', '--no', '--', 'folkmoot'];
const ADDON = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';

describe('the tarball, installed in an empty folder', () => {
  let cwd: string;
  before(async () => {
    cwd = await mkdtemp(join(tmpdir(), 'folkmoot-package-'));
    // dist/ is built already, and building it again would rewrite it under the other tests' servers.
    const packed = await output(['npm', 'pack', '--silent', '--ignore-scripts', packagePath('.')], { cwd });
    // Where it finds no prebuilt binary, better-sqlite3 compiles for minutes. The checkout has done that already,
    // so the same version is installed without scripts and given the checkout's addon.
    const { version } = JSON.parse(await readFile(packagePath('node_modules/better-sqlite3/package.json'), 'utf8'));
    const packages = [`./${packed.trim()}`, `better-sqlite3@${version}`];
    await output(['npm', 'install', '--prefix=.', '--ignore-scripts', '--no-audit', '--prefer-offline', ...packages], {
      cwd,
    });
    await cp(packagePath(ADDON), join(cwd, ADDON));
  });
  after(() => rm(cwd, { recursive: true, force: true }));

  async function serve(t, env, options = { command: NPX, cwd }) {
    const server = new ServerProcess(env, options);
    t.after(() => server.stop('SIGKILL'));
    return server.start();
  }

  it('serves pages, assets and the API, from a database that the checkout then opens', async (t) => {
    const server = await serve(t, {});
    const admin = new Person(server.url);
    const account = { forumName: 'Allotments', name: 'quince', email: 'quince@example.org', password: PASSWORD };
    const home = await (await admin.get(await server.setupLink())).submit(/./, account, 'main form');
    const assets = home.$('link[rel=stylesheet], script[src]').toArray();
    assert.ok(assets.length >= 2);
    for (const { attribs } of assets) assert.equal((await admin.get(attribs.href ?? attribs.src)).status, 200);
    const topics = await admin.all('/topics');
    for (const path of [`/t/${topics[0].id}`, '/mod', '/feed.atom', '/api/v1/openapi.json'])
      assert.equal((await admin.get(path)).status, 200, path);
    await server.stop();

    const checkout = await serve(t, { DATABASE_URL: `sqlite:${join(cwd, 'data/folkmoot.db')}` }, {});
    assert.deepEqual(await new Person(checkout.url).all('/topics'), topics);
  });

  it('opens a database that the checkout made, and has all that its other commands need', async (t) => {
    const env = { DATABASE_URL: `sqlite:${join(cwd, 'checkout.db')}` };
    await folkmoot(['user', 'create', 'fennel', '--email=fennel@example.org', '--password-stdin'], env, PASSWORD);
    await output([...NPX, 'import', 'mbox', packagePath('test/fixtures/mbox/garden.mbox'), '--category=Garden'], {
      env,
      cwd,
    });
    await output([...NPX, 'backup', 'forum.backup'], { env, cwd });
    assert.equal(await output([...NPX, 'check'], { env, cwd }), 'No problems found.\n');
    const page = await new Person((await serve(t, env)).url).signIn('fennel', PASSWORD);
    assert.equal(page.notice, 'You are signed in.');
  });

  it('holds a unit file that systemd accepts', { skip: !existsSync('/usr/bin/systemd-analyze') }, async () => {
    const unit = await readFile(join(cwd, 'node_modules/folkmoot/config/folkmoot.service'), 'utf8');
    await writeFile(join(cwd, 'folkmoot.service'), unit.replaceAll('/opt/folkmoot', cwd));
    const { code, stderr } = await run(['systemd-analyze', 'verify', join(cwd, 'folkmoot.service')]);
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stderr, /folkmoot\.service/);
  });
});
