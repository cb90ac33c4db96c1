import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { PASSWORD, useForum } from '../../support/forum.ts';
import { routeOf, send, servedRoutes, useStage } from './stage.ts';
import { allCases } from './table.ts';

describe('the route table', () => {
  const [served, listed] = [servedRoutes.map(routeOf), allCases.map(routeOf)];

  it('has a row for every route that the routers serve', () => {
    assert.deepEqual(
      served.filter((route) => !listed.includes(route)),
      [],
    );
  });

  it('has no row for a route that is gone', () => {
    assert.deepEqual(
      listed.filter((route) => !served.includes(route)),
      [],
    );
  });
});

describe('ways around the table', () => {
  const forum = useForum();
  const stage = useStage(forum);

  it('keeps the console shut however its address is spelt', async () => {
    const member = await stage.cast('member');
    for (const path of ['/mod/', '/MOD', '/Mod/', '/%6dod', '//mod', '/mod%2f']) {
      for (const method of ['GET', 'HEAD']) assert.equal((await member.request(path, { method })).status, 404, path);
    }
  });

  it('never takes a cookie for an API token, however the address is spelt', async () => {
    const { firstPostId } = await forum.admin.startTopic(forum.general);
    const before = await forum.snapshot();
    for (const root of ['/api/v1', '/API/v1', '/Api/V1']) {
      const { status } = await forum.admin.request(`${root}/posts/${firstPostId}`, { method: 'DELETE' });
      assert.ok([401, 403, 404].includes(status), `${root} answered ${status}`);
    }
    assert.deepEqual(await forum.snapshot(), before);
  });

  it('never takes an API token for a sign-in', async () => {
    const headers = { authorization: `Bearer ${forum.admin.apiToken}` };
    assert.equal((await forum.guest().get('/mod', { headers })).path, '/login?next=%2Fmod');
  });

  it('accepts an API token even when the clock ticks while it is checked', async (t) => {
    let now = Date.now();
    t.mock.method(Date, 'now', () => ++now);
    assert.equal((await forum.admin.call('GET', '/me')).status, 200);
  });

  it('refuses a form with another member’s token, or from another site', async () => {
    const start = allCases.find((each) => routeOf(each) === 'POST /new');
    const member = await stage.cast('member');
    const [own, borrowed] = [await stage.prepare(start, member), await stage.prepare(start, forum.admin)];
    const before = await forum.snapshot();
    assert.equal((await send(member, borrowed)).status, 403);
    for (const origin of ['https://elsewhere.example', 'null'])
      assert.equal((await send(member, own, { headers: { origin } })).status, 403);
    assert.deepEqual(await forum.snapshot(), before);
    assert.equal((await send(member, own)).status, 303);
  });

  it('refuses the token of another guest, or of another sign-in of the same member', async () => {
    const member = await forum.member();
    const [guest, phone] = [forum.guest(), forum.guest()];
    await phone.signIn(member.name, PASSWORD);
    const fields = { email: 'fennel@example.org' };
    for (const [sender, lender] of [
      [guest, forum.guest()],
      [member, phone],
    ]) {
      assert.equal((await sender.post('/forgot', { ...fields, _csrf: await lender.token() })).status, 403);
      assert.equal((await sender.post('/forgot', fields)).status, 200);
    }
  });

  it('offers to send a refused form again only if it came from here, and keeps no password', async () => {
    const member = await stage.cast('member');
    const refusedFrom = (origin: string) => {
      const body = new URLSearchParams({ _csrf: 'stale', body: 'My text.', currentPassword: PASSWORD });
      return member.get('/contact', { method: 'POST', body, headers: { origin } });
    };
    const [own, foreign] = [await refusedFrom(forum.url), await refusedFrom('https://elsewhere.example')];
    assert.deepEqual([own.$('main form').length, foreign.$('main form').length], [1, 0]);
    for (const page of [own, foreign]) {
      assert.deepEqual([page.status, page.texts('textarea')], [403, ['My text.']]);
      assert.ok(!page.html.includes(PASSWORD));
    }
  });

  it('takes a moderator’s powers away at the next request', async () => {
    const [demoted, suspended] = [await stage.cast('moderator', true), await stage.cast('moderator', true)];
    const answers = async (person) => [
      (await person.get('/mod/queue')).status,
      (await person.call('GET', '/mod/queue')).status,
      (await person.get(`/c/${stage.vault}`)).status,
    ];
    for (const person of [demoted, suspended]) assert.deepEqual(await answers(person), [200, 200, 200]);
    await forum.admin.act(`/members/${demoted.id}/roles`, { roleIds: [] });
    await forum.admin.act(`/members/${suspended.id}/suspension`, { reason: 'Rude' });
    for (const person of [demoted, suspended]) assert.deepEqual(await answers(person), [404, 403, 404]);
  });
});
