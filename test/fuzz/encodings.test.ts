import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { picture } from '../security/pictures.ts';
import { send, servedRoutes } from '../security/routes/stage.ts';
import { useForum } from '../support/forum.ts';
import { patience } from './fuzzing.ts';

const ESCAPES = [
  '%',
  '%zz',
  '%00',
  '%ff',
  '%c0%af',
  '%ed%a0%80',
  '%0d%0a',
  '%2f',
  '%f0%9f%98%80',
  '9'.repeat(30),
  '~0',
];

describe('badly encoded requests', () => {
  const forum = useForum();

  async function survives(method: string, path: string, init = {}, person = forum.admin) {
    const { status } = await send(person, { method, path, fields: {} }, { ...init, signal: patience() });
    assert.ok(status < 500, `${method} ${path} met ${forum.errors.splice(0)[0]?.err?.stack}`);
    return status;
  }

  it('meet no fault in any parameter of any path', async () => {
    const token = await forum.admin.token();
    for (const [index, { method, pattern }] of servedRoutes.entries()) {
      // Ids all pass through one check, so each of their routes takes a turn with one value.
      const odd = /:(?!id|slug})/.test(pattern)
        ? ESCAPES
        : pattern.includes(':')
          ? [ESCAPES[index % ESCAPES.length]]
          : [];
      const body = method === 'GET' || pattern.startsWith('/api/') ? undefined : `_csrf=${token}`;
      for (const value of odd) await survives(method, pattern.replace(/[{}]/g, '').replace(/:\w+/g, value), { body });
    }
  });

  it('meet no fault in a query string or a form', async () => {
    const token = await forum.admin.token();
    for (const value of ESCAPES) {
      const fields = ['q', 'tag', 'author', 'text', 'title', 'body', 'next', value].map((name) => `${name}=a${value}`);
      for (const path of ['/', '/search', '/api/v1/search', '/names', '/u/quince', '/login', '/mod/topics', '/inbox'])
        await survives('GET', `${path}?${fields.join('&')}&&=&[]`);
      await survives('POST', '/new', { body: `_csrf=${token}&categoryId=${forum.general}&${fields.join('&')}` });
    }
  });

  it('meet no fault in a header or a cookie', async () => {
    const names = ['accept', 'accept-encoding', 'authorization', 'content-type', 'if-none-match', 'origin', 'referer'];
    for (const value of ['', '"', ';;=,', '%', 'ÿþ', '*/*;q=x', 'a.b', 'x'.repeat(900)]) {
      const cookie = ['folkmoot', 'folkmoot_guest', 'folkmoot_message'].map((name) => `${name}=${value}`).join('; ');
      for (const headers of [{ cookie }, ...names.map((name) => ({ [name]: value }))]) {
        await survives('POST', '/login', { headers, body: 'login=a' }, forum.guest());
        await survives('GET', '/api/v1/topics', { headers }, forum.guest());
      }
    }
  });

  it('are refused when the JSON is no object, or is nested without end', async () => {
    const deep = `${'['.repeat(200_000)}${']'.repeat(200_000)}`;
    for (const body of ['null', '[]', '"a"', '7', '{', '\ufeff{', Buffer.from([0xff, 0xfe]), deep])
      assert.equal(await survives('POST', '/api/v1/topics', { body }), 400);
    for (const name of ['body', 'tags', 'filter'])
      for (const path of ['/api/v1/topics', '/api/v1/mod/topic-deletions'])
        assert.equal(await survives('POST', path, { body: `{"${name}": ${deep}}` }), 422);
  });

  it('meet no fault in multipart data that is odd, cut or damaged', async () => {
    const png = Buffer.from(await (await picture()).arrayBuffer()).toString('latin1');
    const part = (disposition: string, content: string, more = '') =>
      `--b\r\nContent-Disposition: form-data${disposition}\r\n${more}\r\n${content}\r\n`;
    const valid = Object.entries({ _csrf: await forum.admin.token(), categoryId: forum.general, title: 'A', body: 'B' })
      .map(([name, value]) => part(`; name="${name}"`, value))
      .join('');
    const odd = fc.constantFrom(
      part('; name="image"; filename="a.png"', png),
      part('; name="image"; filename="../a"', png.slice(0, 40)),
      part('; name="image"; filename=""', ''),
      part('; name="body"; filename="a"', 'text'),
      part('; filename="a"', png),
      part('', 'nameless'),
      part('; name="__proto__"', 'a'),
      part('; name="title"', '\x00\xd8', 'Content-Type: text/plain; charset=utf-16le\r\n'),
      part('; name="body"', 'a', 'Content-Type: text/plain; charset=unheard-of\r\n'),
      part(`; name="${'n'.repeat(20_000)}"`, 'a'),
      '--b\r\n\r\n',
      '--b\r\n : \r\n\r\n',
    );
    const types = ['multipart/form-data', 'multipart/mixed; boundary=b', 'multipart/form-data; boundary=""'];
    const type = fc.oneof(
      { weight: 9, arbitrary: fc.constant('multipart/form-data; boundary=b') },
      fc.constantFrom(...types),
    );
    const cut = fc.oneof({ weight: 3, arbitrary: fc.constant(0) }, fc.nat(150));
    const path = fc.constantFrom('/new', '/uploads', '/settings', '/mod/words/import', '/api/v1/topics');
    const statuses = new Set();
    const property = fc.asyncProperty(
      path,
      type,
      fc.array(odd, { maxLength: 3 }),
      cut,
      async (path, type, parts, cut) => {
        const whole = `${valid}${parts.join('')}--b--\r\n`;
        const body = Buffer.from(whole.slice(0, whole.length - cut), 'latin1');
        statuses.add(await survives('POST', path, { body, headers: { 'content-type': type } }));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150, endOnFailure: true, unbiased: true });
    for (const status of [303, 400, 422]) assert.ok(statuses.has(status), `no request was answered with ${status}`);
  });
});
