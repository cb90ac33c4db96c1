import assert from 'node:assert/strict';
import { after, before, describe, it, mock } from 'node:test';
import { pino } from 'pino';
import { readConfig } from '../../config/environment.ts';
import { LIMITS, type Limit } from '../../src/forum/access/limits.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import { seal } from '../../src/forum/site/signatures.ts';
import { startServer } from '../../src/web/server.ts';
import type { Person } from '../support/client.ts';
import { PASSWORD, useForum } from '../support/forum.ts';
import { freePort } from '../support/ports.ts';
import { send, titleOf, useStage } from './routes/stage.ts';
import { allCases } from './routes/table.ts';

describe('rate limits behind a proxy', () => {
  const forum = useForum({ RATE_LIMITS: 'on', TRUST_PROXY: '1' });
  const stage = useStage(forum);
  let clients = 0;
  let stamp: string;
  let topic: { id: number; firstPostId: number };

  // The clock stands still, so that no window runs out on a slow machine.
  before(async () => {
    mock.timers.enable({ apis: ['Date'], now: Date.now() });
    stamp = seal(await forum.forum.site(), 'form', Date.now() - 60_000);
    topic = await forum.admin.startTopic(forum.general);
  });
  after(() => mock.timers.reset());

  const from = (address: string, person = forum.guest()) =>
    Object.assign(person, { headers: { 'x-forwarded-for': address } });
  const guest = () => from(`192.0.2.${++clients}`);
  const member = async () => from(`192.0.2.${++clients}`, await forum.member());

  async function attempt(title: string, person: Person, fields = {}) {
    const each = allCases.find((each) => titleOf(each) === title);
    return send(person, await stage.prepare({ ...each, input: { ...each.input, stamp, ...fields } }, person));
  }

  async function exhaust(limit: Limit, once: (n: number) => ReturnType<typeof send>) {
    const { hits, per } = LIMITS[limit];
    for (let n = 0; n < hits; n++) assert.notEqual((await once(n)).status, 429, `attempt ${n + 1}`);
    const refusal = await once(hits);
    assert.equal(refusal.status, 429);
    assert.equal(refusal.headers.get('retry-after'), String(per / 1000));
    assert.match(refusal.text, /Try again in \d+ (second|minute)s\./);
  }

  const onTopic = () => ({ id: topic.id });
  const onPost = () => ({ id: topic.firstPostId });
  const limited: [Limit, string, () => Person | Promise<Person>, (() => object)?][] = [
    ['sign-in', 'POST /login', guest, () => ({ login: stage.unique('nobody') })],
    ['password', 'POST /login', guest, () => ({ password: 'a guess' })],
    ['password', 'POST /settings/password', member, () => ({ currentPassword: 'a guess' })],
    ['registration', 'POST /register', guest, () => ({ name: 'quince' })],
    ['sign-in', 'POST /reset/:token', guest, () => ({ token: 'guess' })],
    ['reset', 'POST /forgot', guest],
    ['reset', 'POST /settings/verification', member],
    ['post', 'POST /new', member],
    ['post', 'POST /p/:id/revert', member, onPost],
    ['post', 'POST /p/:id/reply', member, onPost],
    ['post', 'POST /api/v1/topics/:id/posts', member, onTopic],
    ['report', 'POST /p/:id/report', member, onPost],
    ['report', 'POST /api/v1/posts/:id/reports', member, onPost],
    ['report', 'POST /contact', guest],
    ['search', 'GET /search', guest],
    ['search', 'GET /api/v1/search', guest],
    ['upload', 'POST /uploads', member],
    ['export', 'GET /settings/data.json', member],
  ];

  for (const [limit, title, newcomer, fields = () => ({})] of limited) {
    it(`stops ${title} after ${LIMITS[limit].hits}, for that client and for the stated time only`, async () => {
      const person = await newcomer();
      await exhaust(limit, () => attempt(title, person, fields()));
      assert.notEqual((await attempt(title, await newcomer(), fields())).status, 429);
      mock.timers.tick(LIMITS[limit].per);
      assert.notEqual((await attempt(title, person, fields())).status, 429);
    });
  }

  it('lets a member in while someone else is guessing their password', async () => {
    const [{ name: login }, guesser] = [await forum.member(), guest()];
    await exhaust('password', () => attempt('POST /login', guesser, { login, password: 'a guess' }));
    assert.equal((await attempt('POST /login', guesser, { login, password: PASSWORD })).status, 429);
    assert.equal((await attempt('POST /login', guest(), { login, password: PASSWORD })).status, 303);
  });

  it('gives no fresh guesses at a two-step code for each address or sign-in', async () => {
    const { id, name: login } = await forum.member();
    await forum.db('members').where({ id }).update({ totp_secret: 'JBSWY3DPEHPK3PXP' });
    await exhaust('password', async () => {
      const guesser = guest();
      await guesser.signIn(login, PASSWORD);
      return attempt('POST /login/code', guesser, { code: 'a guess' });
    });
  });

  it('gives no fresh allowance to whoever is signed in by registering', async () => {
    const visitor = guest();
    await exhaust('registration', () => attempt('POST /register', visitor));
  });

  it('gives no fresh guesses for each account that the guesser holds', async () => {
    const guess = async () =>
      attempt('POST /login', from('198.51.100.1', await forum.member()), { password: 'a guess' });
    await exhaust('password', guess);
  });

  it('believes only the address that the proxy added', () =>
    exhaust('reset', (n) => attempt('POST /forgot', from(`203.0.113.${n}, 198.51.100.2`))));

  it('counts an IPv6 network as one client', () =>
    exhaust('reset', (n) => attempt('POST /forgot', from(`2001:db8:0:1::${n + 1}`))));

  it('gives a member their text back', async () => {
    const writer = await member();
    await exhaust('post', () => attempt('POST /p/:id/reply', writer, onPost()));
    assert.equal(
      (await writer.post(`/p/${topic.firstPostId}/reply`, { body: 'Worth keeping.' })).value('body'),
      'Worth keeping.',
    );
  });

  it('counts across two servers on one database', async (t) => {
    const port = await freePort();
    const twin = await openForum(readConfig({ ...forum.env, PORT: String(port) }));
    const server = await startServer(twin, pino({ level: 'silent' }));
    t.after(() => server.stop().then(() => twin.close()));
    const visitor = guest();
    await exhaust('reset', (n) =>
      attempt('POST /forgot', Object.assign(visitor, { root: n % 2 ? `http://127.0.0.1:${port}` : forum.url })),
    );
  });
});

describe('rate limits with no proxy', () => {
  const forum = useForum({ RATE_LIMITS: 'on' });

  it('ignore X-Forwarded-For', async () => {
    const statuses = [];
    for (let n = 0; n <= LIMITS.reset.hits; n++) {
      const visitor = Object.assign(forum.guest(), { headers: { 'x-forwarded-for': `192.0.2.${n}` } });
      statuses.push((await visitor.post('/forgot', { email: 'fennel@example.org' })).status);
    }
    assert.deepEqual(statuses, [...Array(LIMITS.reset.hits).fill(200), 429]);
  });
});
