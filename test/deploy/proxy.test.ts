import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { get } from 'node:https';
import { text } from 'node:stream/consumers';
import { after, before, describe, it } from 'node:test';
import { LIMITS } from '../../src/forum/access/limits.ts';
import { folkmoot } from '../support/cli.ts';
import { Person } from '../support/client.ts';
import { freshDatabase } from '../support/database.ts';
import { startNginx } from '../support/nginx.ts';
import { freePort } from '../support/ports.ts';
import { ServerProcess } from '../support/process.ts';
import { useSmtp } from '../support/smtp.ts';
import { encode } from '../support/visitor.ts';

// Node 20's fetch cannot be handed a certificate, and this process reaches only the nginx that it starts.
process.env.NODE_TLS_REJECT_UNAUTHORIZED = '0';

const account = { forumName: 'Allotments', name: 'quince', email: 'quince@example.org', password: 'rhubarb and rain' };

describe('behind nginx, with TLS and a sub-path', () => {
  const smtp = useSmtp();
  let database: Awaited<ReturnType<typeof freshDatabase>>;
  let nginx: Awaited<ReturnType<typeof startNginx>>;
  let server: ServerProcess;
  let root: string;
  let admin: Person;
  let topic: { id: number; firstPostId: number };

  before(async () => {
    const port = await freePort();
    [database, nginx] = await Promise.all([freshDatabase(), startNginx(port)]);
    root = `${nginx.origin}/forum`;
    const env = { PUBLIC_URL: root, TRUST_PROXY: '1', SMTP_URL: smtp.url, RATE_LIMITS: 'on' };
    server = await new ServerProcess({ DATABASE_URL: database.url, PORT: String(port), ...env }).start();
    admin = new Person(root);
    await (await admin.get(await server.setupLink())).submit(/./, account, 'main form');
    admin.apiToken = (await folkmoot(['token', 'create', 'quince'], server.env)).trim();
    const [category] = await admin.all('/categories');
    topic = await admin.startTopic(category.id, 'Water butts', 'Ask @quince.');
  });
  after(() => Promise.all([nginx?.stop(), server?.stop('SIGKILL').then(database.drop)]));

  async function restartWith(t, changes) {
    const restart = async (env) => {
      await server.stop();
      server.env = env;
      await server.start();
    };
    const { env } = server;
    t.after(() => restart(env));
    await restart({ ...env, ...changes });
  }

  it('leads from plain HTTP and from the bare sub-path to the forum', async () => {
    const home = await new Person(root).get(`${nginx.plainOrigin}/forum`);
    assert.equal(home.url, `${root}/`);
    assert.match(home.text, /Water butts/);
  });

  it('signs a member in with a Secure cookie for the sub-path, and returns them to where they were', async () => {
    const visitor = new Person(root);
    const form = await visitor.get('/inbox');
    const fields = {
      _csrf: form.value('_csrf'),
      next: form.value('next'),
      login: 'quince',
      password: account.password,
    };
    const response = await visitor.request('/login', { method: 'POST', body: encode(fields) });
    assert.equal(response.headers.get('location'), '/forum/inbox');
    assert.ok(visitor.cookies.has('folkmoot'));
    for (const cookie of response.headers.getSetCookie())
      for (const attribute of [/; path=\/forum(;|$)/, /; secure/, /; httponly/, /; samesite=lax/])
        assert.match(cookie, attribute);
    assert.equal((await visitor.get('/inbox')).path, '/inbox');
  });

  it('keeps every link, form and asset within the sub-path, and serves the assets', async () => {
    const assets = new Set<string>();
    for (const path of [
      '/',
      `/p/${topic.firstPostId}`,
      '/new',
      '/search?q=water',
      '/u/quince',
      '/mod',
      '/mod/topics',
    ]) {
      const { $, url, status } = await admin.get(path);
      assert.equal(status, 200, path);
      for (const { name, attribs } of $('[href], [src], [action], [formaction]')) {
        const target = new URL(attribs.href ?? attribs.src ?? attribs.action ?? attribs.formaction, url).href;
        if (target.startsWith(nginx.origin)) assert.ok(target.startsWith(`${root}/`), `${path} points at ${target}`);
        if (name === 'link' || attribs.src) assets.add(target);
      }
    }
    for (const kind of ['.css', '.js']) assert.ok([...assets].some((url) => url.endsWith(kind)));
    for (const url of assets) assert.equal((await admin.get(url)).status, 200, url);
  });

  it('lets the forum itself refuse a large image, so that the text is kept', async () => {
    const form = await admin.get(`/p/${topic.firstPostId}/reply`);
    const image = new File([randomBytes(40 * 2 ** 20)], 'plot.png');
    const page = await form.submit('Post reply', { body: 'See the picture.', image });
    assert.match(page.text, /larger than/);
    assert.equal(page.value('body'), 'See the picture.');
  });

  it('mails a link that works, whatever host the request claimed', async () => {
    const visitor = Object.assign(new Person(root), { headers: { 'x-forwarded-host': 'elsewhere.example' } });
    await (await visitor.get('/forgot')).submit('Send me a link', { email: account.email });
    let link: string;
    while (!link) link = /\S+\/reset\/\S+/.exec((await smtp.next(account.email)).text)?.[0];
    assert.ok(link.startsWith(`${root}/reset/`), link);
    assert.equal((await visitor.get(link)).status, 200);
  });

  it('builds feeds, the sitemap and pages from PUBLIC_URL, never from the Host header', async () => {
    for (const path of ['/feed.atom', `/t/${topic.id}/feed.atom`, '/sitemap.xml', `/t/${topic.id}/water-butts`]) {
      const [response] = await once(get(root + path, { headers: { host: 'elsewhere.example' } }), 'response');
      const document = await text(response);
      assert.ok(document.includes(`${root}/`), path);
      assert.doesNotMatch(document + response.rawHeaders, /elsewhere\.example/);
    }
    const { $ } = await admin.get('/feed.atom');
    assert.match((await new Person(root).get($('entry link').attr('href'))).text, /Water butts/);
  });

  /** Whether one more request than the limit allows is refused, when each claims an address of its own. */
  async function limitedDespiteClaims(at: string) {
    const visitor = new Person(at);
    const body = encode({ _csrf: await visitor.token(), email: 'none@example.org' });
    const statuses = [];
    for (let n = 0; n <= LIMITS.reset.hits; n++) {
      const headers = { 'x-forwarded-for': `192.0.2.${n + 1}` };
      statuses.push((await visitor.request('/forgot', { method: 'POST', body, headers })).status);
    }
    assert.ok(statuses.every((status) => status === 303 || status === 429));
    return statuses.includes(429);
  }

  it('believes the address that the proxy adds, and none that the visitor adds', async () => {
    assert.equal(await limitedDespiteClaims(`${server.url}/forum`), false);
    assert.equal(await limitedDespiteClaims(root), true);
  });

  it('believes no forwarded address without TRUST_PROXY', async (t) => {
    await restartWith(t, { TRUST_PROXY: '' });
    assert.equal(await limitedDespiteClaims(`${server.url}/forum`), true);
  });

  it('says so when PUBLIC_URL is not how the forum is reached', async (t) => {
    await restartWith(t, { PUBLIC_URL: 'https://example.org/forum' });
    const page = await new Person(root).signIn('quince', account.password);
    assert.equal(page.status, 403);
    assert.match(page.notice, /set up as https:\/\/example\.org\/forum\/.*set PUBLIC_URL/);
  });
});
