import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import sharp from 'sharp';
import { LIMITS } from '../../src/forum/access/limits.ts';
import { eventually, Person } from '../support/client.ts';
import { PASSWORD } from '../support/forum.ts';
import { encode } from '../support/visitor.ts';
import { type Deployment, via } from './deployment.ts';

/** What a visitor began on one server holds on the other, so a balancer needs no sticky sessions. */
export function agreement(deployment: Deployment, smtp) {
  describe('with mail and rate limits on', () => {
    const restart = (env) =>
      Promise.all(
        deployment.servers.map(async (server) => {
          assert.equal(await server.stop(), 0);
          Object.assign(server.env, env);
          await server.start();
        }),
      );
    before(() => restart({ SMTP_URL: smtp.url, RATE_LIMITS: 'on' }));
    after(() => restart({ SMTP_URL: '', RATE_LIMITS: 'off' }));

    it('honours a form, a sign-in and a sign-out from the other server', async () => {
      const [one, other] = deployment.servers;
      const [{ name }] = await deployment.members(1);
      const visitor = new Person(one.url);
      const body = encode({ _csrf: await visitor.token(), login: name, password: PASSWORD });
      await via(other, visitor).get('/login', { method: 'POST', body });
      assert.equal((await visitor.request('/inbox')).status, 200);

      const keptCookie = Object.assign(new Person(one.url), { cookies: new Map(visitor.cookies) });
      await via(other, visitor).post('/logout');
      assert.equal((await keptCookie.request('/inbox')).status, 303);
    });

    it('serves an image that was uploaded to the other server', async () => {
      const { admin, general, servers } = deployment;
      const pixels = sharp({ create: { width: 40, height: 30, channels: 3, background: 'teal' } });
      const image = new File([await pixels.png().toBuffer()], 'plot.png');
      const body = encode({ _csrf: await admin.token(), image }, true);
      const { url } = await (await admin.request('/uploads', { method: 'POST', body })).json();
      await via(servers[1], admin).startTopic(general, 'My plot', `![The plot](${url})`);
      const served = await new Person(servers[1].url).request(url);
      assert.equal((await sharp(Buffer.from(await served.arrayBuffer())).metadata()).width, 40);
    });

    it('counts one limit between the servers, and says when to try again', async () => {
      const [member] = await deployment.members(1);
      // An hour's limit, so that no machine is slow enough to see it start afresh.
      const { hits } = LIMITS.reset;
      const _csrf = await member.token();
      const ask = (server) =>
        via(server, member).request('/forgot', { method: 'POST', body: encode({ _csrf, email: 'none@example.org' }) });
      const answers = await Promise.all(deployment.servers.flatMap((server) => Array(hits).fill(server)).map(ask));
      assert.equal(answers.filter((answer) => answer.status === 303).length, hits);
      assert.equal(answers.filter((answer) => answer.status === 429 && answer.headers.has('retry-after')).length, hits);
    });

    it('sends each letter once', async () => {
      const { admin, general } = deployment;
      const members = await deployment.members(20);
      const mentions = members.map(({ name }) => `@${name}`);
      for (let n = 0; n < mentions.length; n += 5)
        await admin.startTopic(general, 'Roll call', mentions.slice(n, n + 5).join(' '));
      await deployment.open(({ db }) => eventually(async () => (await db('jobs')).length === 0, 'an empty outbox'));
      const lettersTo = ({ email }) => smtp.messages.filter((message) => message.recipients.includes(email)).length;
      assert.deepEqual(members.map(lettersTo), Array(members.length).fill(1));
    });
  });
}
