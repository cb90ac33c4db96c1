import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { freshMysql } from '../support/database.ts';
import { type Mariadb, startMariadb } from '../support/mariadb.ts';
import { freeze } from '../support/process.ts';
import { Deployment, SHORT } from './deployment.ts';
import { startLoad } from './load.ts';
import { health, sendAgain, sendInVain } from './refused.ts';

describe('MariaDB failing under load', () => {
  const deployment = new Deployment();
  let mariadb: Mariadb;
  let load: Awaited<ReturnType<typeof startLoad>>;
  before(async () => {
    mariadb = await startMariadb();
    await deployment.start([(await freshMysql(mariadb.url)).url]);
    load = await startLoad(deployment);
  });
  after(() => Promise.all([load?.stop(), deployment.stop(), mariadb?.remove()]));

  const faults = {
    stopped: { begin: () => mariadb.stop('SIGTERM'), end: () => mariadb.start() },
    killed: { begin: () => mariadb.stop('SIGKILL'), end: () => mariadb.start() },
    frozen: { begin: () => freeze(mariadb.pid), end: () => process.kill(mariadb.pid, 'SIGCONT') },
  };

  for (const [name, fault] of Object.entries(faults)) {
    // The fault lasts until the visitor has an answer, so a server that waited for its database would time out here.
    it(`answers 503 while it is ${name}, keeps the text, and returns by itself`, { timeout: 300_000 }, async (t) => {
      const { admin, general } = deployment;
      for (let round = 0; round < (SHORT ? 1 : 3); round++) {
        await load.progress(30);
        const form = await admin.get(`/p/${(await admin.startTopic(general)).firstPostId}/reply`);
        await fault.begin();
        const began = Date.now();
        const [refused, healthStatus, home, api] = await Promise.all([
          sendInVain(form),
          health(admin),
          admin.get('/'),
          admin.call('GET', '/topics'),
        ]).finally(() => {
          t.diagnostic(`answered within ${Date.now() - began} ms`);
          return fault.end();
        });
        assert.deepEqual([healthStatus, home.status, api.status], [503, 503, 503]);
        await sendAgain(refused);
      }
    });
  }

  it('has lost and doubled nothing through all of that', async (t) => {
    await load.progress(30);
    t.diagnostic(await load.verify());
  });
});
