import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { PASSWORD, useForum } from '../support/forum.ts';
import { encode } from '../support/visitor.ts';
import { isHtml } from './crawler.ts';
import { liveMarkupIn } from './markup.ts';
import { send, titleOf, useStage } from './routes/stage.ts';
import { allCases } from './routes/table.ts';

function assertGuarded(headers: Headers, where: string) {
  const directives = (headers.get('content-security-policy') ?? '').split(';').map((each) => each.trim().split(' '));
  const policy = Object.fromEntries(directives.map(([name, ...sources]) => [name, sources.join(' ')]));
  for (const name of ['default-src', 'base-uri', 'frame-ancestors']) assert.equal(policy[name], "'none'", where);
  assert.equal(policy['form-action'], "'self'", where);
  const { sandbox = '', ...fetching } = policy;
  assert.equal(sandbox, '', where);
  for (const sources of Object.values(fetching)) assert.match(sources, /^'(self|none)'$/, where);
  assert.equal(headers.get('x-content-type-options'), 'nosniff', where);
  assert.equal(headers.get('referrer-policy'), 'same-origin', where);
  assert.equal(headers.get('access-control-allow-origin'), null, where);
}

describe('every response', () => {
  const forum = useForum();
  const stage = useStage(forum);

  it('has a strict policy, no inline script or style, and stays out of shared caches', async () => {
    const showsPage = ({ method, pattern }) => method === 'GET' || /(tokens|rescue|import|words\/test)$/.test(pattern);
    for (const each of allCases.filter((each) => showsPage(each) && !each.final)) {
      const admin = await stage.cast('admin');
      const request = await stage.prepare(each, admin);
      for (const person of [forum.guest(), admin]) {
        const response = await send(person, request);
        assertGuarded(response.headers, titleOf(each));
        if (isHtml(response)) assert.deepEqual(liveMarkupIn(response.text), [], titleOf(each));
        if (!each.pattern.startsWith('/theme/'))
          assert.match(response.headers.get('cache-control'), /private|no-store/, titleOf(each));
      }
    }
  });

  it('is guarded too when it is an asset, a cached page or a failure', async () => {
    const { id } = await forum.admin.startTopic(forum.general);
    const icon = (await forum.guest().get('/')).$('link[rel=icon]').attr('href');
    // The third view of a topic is the first to come from the cache.
    for (const path of [icon, ...Array(3).fill(`/t/${id}`), '/nowhere', '/api/v1/nowhere', '/?page=x'])
      assertGuarded((await forum.guest().request(path)).headers, path);
  });
});

async function cookiesOfSigningIn(forum) {
  const visitor = forum.guest();
  const form = await visitor.get('/login');
  const body = encode({ _csrf: form.value('_csrf'), login: forum.admin.name, password: PASSWORD });
  const { headers } = await visitor.request('/login', { method: 'POST', body });
  const lines = [...form.response.headers.getSetCookie(), ...headers.getSetCookie()];
  const cookies = Object.fromEntries(lines.map((line) => [line.split('=')[0], line.toLowerCase().split('; ')]));
  assert.deepEqual(Object.keys(cookies).sort(), ['folkmoot', 'folkmoot_guest', 'folkmoot_message']);
  return { cookies: Object.values(cookies), headers };
}

describe('cookies over plain HTTP', () => {
  const forum = useForum();

  it('are hidden from scripts and from other sites’ forms', async () => {
    for (const cookie of (await cookiesOfSigningIn(forum)).cookies) {
      assert.ok(cookie.includes('httponly') && cookie.includes('samesite=lax'), `${cookie}`);
      assert.ok(!cookie.some((part) => part === 'secure' || part.startsWith('domain=')), `${cookie}`);
    }
  });

  it('are not given to a guest who only reads', async () => {
    const [guest, { id }] = [forum.guest(), await forum.admin.startTopic(forum.general)];
    for (const path of ['/', `/c/${forum.general}`, `/t/${id}`, '/search?q=topic']) await guest.get(path);
    assert.deepEqual([...guest.cookies], []);
  });
});

describe('cookies under an HTTPS address with a sub-path', () => {
  const forum = useForum({ PUBLIC_URL: 'https://forum.example/talk' });

  it('are Secure and stay within the sub-path', async () => {
    const { cookies, headers } = await cookiesOfSigningIn(forum);
    for (const cookie of cookies)
      for (const part of ['secure', 'httponly', 'samesite=lax', 'path=/talk']) assert.ok(cookie.includes(part), part);
    assert.match(headers.get('strict-transport-security'), /^max-age=\d{8}/);
  });
});
