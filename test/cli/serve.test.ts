import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { after, before, describe, it } from 'node:test';
import { FOLKMOOT, folkmoot } from '../support/cli.ts';
import { eventually, Person } from '../support/client.ts';
import { freshDatabase } from '../support/database.ts';
import { ServerProcess } from '../support/process.ts';

const account = { forumName: 'Allotments', name: 'quince', email: 'quince@example.org', password: 'rhubarb and rain' };

function refusesConnections({ env }: ServerProcess) {
  const socket = connect(Number(env.PORT), '127.0.0.1');
  return once(socket, 'connect')
    .then(() => false, Boolean)
    .finally(() => socket.destroy());
}

for (const workers of [1, 2]) {
  describe(`folkmoot serve --workers ${workers}, from its first start`, () => {
    let database: Awaited<ReturnType<typeof freshDatabase>>;
    let server: ServerProcess;
    let admin: Person;
    let link: string;
    before(async () => {
      database = await freshDatabase();
      server = await new ServerProcess({ DATABASE_URL: database.url }, { args: [`--workers=${workers}`] }).start();
      admin = new Person(server.url);
    });
    after(async () => {
      await server.stop('SIGKILL');
      await database.drop();
    });

    it('prints a link that makes the first admin, and works once', async () => {
      link = await server.setupLink();
      const home = await (await admin.get(link)).submit(/./, account, 'main form');
      assert.match(home.notice, /Allotments is open, and you are its admin/);
      assert.equal((await new Person(server.url).get(link)).status, 404);
    });

    it('logs each request as JSON, under the id that the visitor got, and no secret', async () => {
      admin.apiToken = (await folkmoot(['token', 'create', 'quince'], server.env)).trim();
      const reset = (await folkmoot(['user', 'reset', 'quince'], server.env)).trim();
      for (const path of ['/verify', '/unsubscribe']) await admin.request(`${path}/mailed-secret`);
      const responses = [await admin.request(reset), await admin.call('GET', '/me')];
      const lines = await eventually(() => {
        const found = responses.map(({ headers }) => server.log.find(({ id }) => id === headers.get('x-request-id')));
        return found.every(Boolean) && found;
      }, 'the log lines');
      assert.deepEqual(
        lines.map(({ method, path, status }) => `${method} ${path} ${status}`),
        ['GET /reset/… 200', 'GET /api/v1/me 200'],
      );
      const tokens = [...[link, reset].map((url) => url.split('/').at(-1)), 'mailed-secret'];
      for (const secret of [...tokens, account.password, account.email, admin.apiToken, ...admin.cookies.values()])
        assert.ok(!server.stdout.includes(secret), `the log holds ${secret}`);
    });

    if (workers > 1) {
      it('replaces a worker that dies', async () => {
        const workersSeen = () => new Set(server.log.filter(({ msg }) => msg === 'request').map(({ pid }) => pid));
        const knock = () => once(request(`${server.url}/healthz`, { agent: false }).end(), 'response').catch(() => {});
        const seen = (count) => async () => (await knock())?.[0].resume() && workersSeen().size === count;
        await eventually(seen(workers), 'every worker to answer');
        process.kill([...workersSeen()][0], 'SIGKILL');
        await eventually(() => server.stdout.includes('a worker died'), 'the death to be logged');
        await eventually(seen(workers + 1), 'a new worker to answer');
      });
    }

    it('finishes a request that is under way at SIGTERM, takes no more, and exits cleanly', async () => {
      const headers = { authorization: `Bearer ${admin.apiToken}`, expect: '100-continue' };
      const underWay = request(`${server.url}/api/v1/categories`, { method: 'POST', headers });
      await once(underWay, 'continue');
      process.kill(server.pid, 'SIGTERM');
      await eventually(() => refusesConnections(server), 'the port to close');
      const [response] = await once(underWay.end(JSON.stringify({ name: 'Last orders' })), 'response');
      assert.equal(response.resume().statusCode, 201);
      assert.equal(await server.ended(), 0);
    });

    it('starts again with all that it had, and no setup link', async () => {
      server.stderr = '';
      await server.start();
      assert.match((await admin.get('/')).text, /Last orders/);
      assert.equal(await server.stop(), 0);
      assert.equal(server.stderr, '');
    });
  });
}

it('serves on when its log cannot be written', { skip: !existsSync('/dev/full') }, async (t) => {
  const database = await freshDatabase();
  // The shell says what the server cannot, so that `start` returns.
  const command = ['sh', '-c', 'echo Folkmoot is serving; exec "$@" > /dev/full', 'sh', ...FOLKMOOT];
  const server = await new ServerProcess({ DATABASE_URL: database.url }, { command }).start();
  t.after(() => server.stop('SIGKILL').then(database.drop));
  await server.setupLink();
  for (const path of ['/', '/healthz']) assert.equal((await fetch(server.url + path)).status, 200);
  assert.equal(await server.stop(), 0);
});
