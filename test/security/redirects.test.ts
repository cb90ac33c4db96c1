import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { PASSWORD, useForum } from '../support/forum.ts';
import { send, titleOf, useStage } from './routes/stage.ts';
import { allCases } from './routes/table.ts';

// No redirect is followed here: each test only reads where a browser would be sent.
const ELSEWHERE = [
  'https://elsewhere.example/',
  '//elsewhere.example',
  '/\\elsewhere.example',
  '/\t/elsewhere.example',
  '/.//elsewhere.example',
  '/%2e//elsewhere.example',
  '/all=on/elsewhere.example',
  '/page=1&/elsewhere.example',
  '/\r\nLocation: //elsewhere.example',
  'javascript:zq=1',
];

describe('a destination that a visitor supplies', () => {
  const forum = useForum();
  const stage = useStage(forum);

  function assertStaysHere(address: string | null, why: string) {
    assert.ok(address, `${why} led nowhere`);
    assert.equal(new URL(address, forum.url).origin, forum.url, `${why} led to ${address}`);
  }

  async function locationAfter(title: string, person, fields = {}, headers = {}) {
    const each = allCases.find((each) => titleOf(each) === title);
    const request = await stage.prepare({ ...each, input: { ...each.input, ...fields } }, person);
    return (await send(person, request, { headers })).headers.get('location');
  }

  it('is followed when it is a page of the forum', async () => {
    assert.equal(await locationAfter('POST /login', forum.guest(), { next: '/tags?page=1' }), '/tags?page=1');
    assert.equal(await locationAfter('POST /mod/topics/confirm', forum.admin, { back: '/tags' }), '/tags');
    assert.equal(
      await locationAfter('POST /t/:id/following', forum.admin, {}, { referer: `${forum.url}/tags` }),
      '/tags',
    );
  });

  it('never leads elsewhere as `next`', async () => {
    for (const next of ELSEWHERE) {
      for (const title of ['POST /login', 'POST /register'])
        assertStaysHere(await locationAfter(title, forum.guest(), { next }), `${title} ${next}`);
      assertStaysHere(await locationAfter('GET /login', forum.admin, { next }), next);
    }
  });

  it('never leads elsewhere as `back`', async () => {
    for (const back of ELSEWHERE)
      for (const title of ['POST /mod/topics/confirm', 'POST /mod/posts/confirm', 'POST /mod/words'])
        assertStaysHere(await locationAfter(title, forum.admin, { back }), `${title} ${back}`);
  });

  it('never leads elsewhere as the Referer', async () => {
    const paths = ['//elsewhere.example', '/\\elsewhere.example', '.elsewhere.example/', '@elsewhere.example/'];
    const titles = ['/p/:id/like', '/t/:id/following', '/members/:id/ignoring', '/actions/:id/undo'];
    for (const referer of ['https://elsewhere.example/', ...paths.map((path) => forum.url + path)]) {
      for (const title of ['GET /login', ...titles.map((path) => `POST ${path}`)])
        assertStaysHere(await locationAfter(title, forum.admin, {}, { referer }), `${title} ${referer}`);
      const { $ } = await forum.guest().get('/nowhere', { headers: { referer } });
      for (const link of $('main a')) assertStaysHere(link.attribs.href, referer);
    }
  });

  it('never aims a kept form elsewhere', async () => {
    const formsAfter = async (path: string) => {
      const visitor = forum.guest();
      const kept = JSON.stringify({ path, fields: { body: 'My text.' } });
      await locationAfter('POST /login', visitor, { login: 'quince', password: PASSWORD, kept });
      const { $ } = await visitor.get('/resume');
      return [...$('form')].map((form) => form.attribs.action);
    };
    assert.ok((await formsAfter('/new')).includes('/new'));
    for (const path of ELSEWHERE) for (const action of await formsAfter(path)) assertStaysHere(action, path);
  });

  it('is not taken from X-Forwarded-Host', async () => {
    const headers = { 'x-forwarded-host': 'elsewhere.example' };
    for (const path of ['/sitemap.xml', '/feed.atom', '/robots.txt', '/api/v1/openapi.json', '/'])
      assert.doesNotMatch((await forum.guest().get(path, { headers })).html, /elsewhere\.example/);
  });
});
