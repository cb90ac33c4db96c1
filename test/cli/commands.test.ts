import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, it } from 'node:test';
import { complaint, FOLKMOOT, folkmoot, output, run } from '../support/cli.ts';
import { PASSWORD, useForum } from '../support/forum.ts';

describe('commands, while the forum is being served', () => {
  const forum = useForum();
  const creation = (name, ...more) => [
    'user',
    'create',
    name,
    `--email=${name}@example.org`,
    '--password-stdin',
    ...more,
  ];

  async function signInThrough(link: string, name: string) {
    const visitor = forum.guest();
    const password = 'a brand new password';
    await (await visitor.get(link.trim())).submit(/./, { password }, 'main form');
    assert.equal((await visitor.signIn(name, password)).notice, 'You are signed in.');
    return visitor;
  }

  it('creates a member who can sign in and use their role at once', async () => {
    const said = await folkmoot(creation('fennel', '--role=moderator'), forum.env, `${PASSWORD}\n`);
    assert.equal(said, 'Created moderator fennel.\n');
    const fennel = forum.guest();
    await fennel.signIn('fennel', PASSWORD);
    assert.equal((await fennel.request('/mod')).status, 200);
  });

  it('warns of a common password, and takes it', async () => {
    const { code, stderr } = await run([...FOLKMOOT, ...creation('yarrow')], { env: forum.env, input: 'password' });
    assert.equal(code, 0);
    assert.match(stderr, /^Warning: That password is one of the first/);
  });

  it('refuses a taken name, a weak password and an unknown role, and changes nothing', async () => {
    const before = await forum.snapshot();
    assert.match(await complaint(creation('QUINCE'), forum.env, PASSWORD), /name/i);
    assert.match(await complaint(creation('sorrel'), forum.env, 'short'), /password/i);
    assert.match(await complaint(creation('sorrel', '--role=king'), forum.env, PASSWORD), /admin or moderator/);
    assert.deepEqual(await forum.snapshot(), before);
  });

  it('prints only a token, which the API accepts', async () => {
    const printed = await folkmoot(['token', 'create', 'quince'], forum.env);
    assert.match(printed, /^\S+\n$/);
    const script = Object.assign(forum.guest(), { apiToken: printed.trim() });
    assert.equal((await script.api('GET', '/me')).name, 'quince');
    assert.match(await complaint(['token', 'create', 'nobody'], forum.env), /No member is named "nobody"/);
  });

  it('prints a link that sets a new password, once, and grants nothing else', async () => {
    const { name } = await forum.member();
    const link = await folkmoot(['user', 'reset', name], forum.env);
    const visitor = await signInThrough(link, name);
    assert.notEqual((await visitor.request('/mod')).status, 200);
    assert.ok((await forum.guest().get(link.trim())).status >= 400);
  });

  it('rescues a suspended member who has lost their second factor, as an admin', async () => {
    const { id, name } = await forum.member();
    await forum.admin.act(`/members/${id}/suspension`, { reason: 'A mistake.', days: 7 });
    await forum.db('members').where({ id }).update({ totp_secret: 'JBSWY3DPEHPK3PXP' });
    const visitor = await signInThrough(await folkmoot(['user', 'rescue', name], forum.env), name);
    assert.equal((await visitor.request('/mod/settings')).status, 200);
  });

  it('imports words, which the server masks at once, and exports them in a form that imports again', async () => {
    const topic = await forum.admin.startTopic(forum.general, 'Weeds', 'Bindweed again.');
    assert.match(await folkmoot(['words', 'import', '-'], forum.env, 'bindweed\nground elder\n'), /Added 2 rules/);
    assert.match((await forum.guest().api('GET', `/posts/${topic.firstPostId}`)).html, /XXXX again/);
    const exported = await folkmoot(['words', 'export'], forum.env);
    assert.match(exported, /ground elder/);
    assert.match(await folkmoot(['words', 'import', '-'], forum.env, exported), /Added 0 rules, skipped 2 lines/);
    assert.match(await complaint(['words', 'import', 'no-such-list.txt'], forum.env), /no-such-list\.txt/);
  });

  it('censors text line for line', async () => {
    await forum.admin.api('POST', '/mod/words', { pattern: 'couch grass' });
    const censored = await folkmoot(['words', 'check'], forum.env, 'Couch grass!\r\n\ncouch\ngrass');
    assert.equal(censored, 'XXXX!\r\n\ncouch\ngrass');
  });
});

describe('the starter list', () => {
  let folder;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'folkmoot-'));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it('is printed without a database, and makes none', async () => {
    assert.match(await output([...FOLKMOOT, 'words', 'starter'], { cwd: folder }), /^\*fuck\*,censor,broad,\r$/m);
    assert.deepEqual(readdirSync(folder), []);
  });

  it('is imported whole, censors, and is exported as it came', async () => {
    const words = (args, input = '') => output([...FOLKMOOT, 'words', ...args], { cwd: folder, input });
    const list = await words(['starter']);
    assert.match(await words(['import', '-'], list), /^Added \d+ rules, skipped 0 lines/);
    assert.equal(await words(['check'], 'sh*tty\nScunthorpe\ntwatt99\n'), 'XXXX\nScunthorpe\nXXXX\n');
    assert.equal(await words(['export']), list);
  });
});

describe('help', () => {
  /** Follows the help's own lists, so that a new subcommand cannot be missed. */
  async function explained(path: string[] = []): Promise<string[]> {
    const help = await folkmoot([...path, '--help'], { DATABASE_URL: 'unusable' });
    assert.ok(help.startsWith(`Usage: ${['folkmoot', ...path].join(' ')} `), help);
    const listed = [...(help.split('Commands:')[1] ?? '').matchAll(/^ {2}(?!help)(\w+)/gm)];
    if (listed.length === 0) return [path.join(' ')];
    return (await Promise.all(listed.map(([, name]) => explained([...path, name])))).flat();
  }

  it('is there for every subcommand, and needs no database', async () => {
    const commands = await explained();
    const promised = ['serve', 'user create', 'token create', 'import mbox', 'words check', 'backup', 'restore'];
    assert.deepEqual(
      promised.filter((command) => !commands.includes(command)),
      [],
    );
  });
});
