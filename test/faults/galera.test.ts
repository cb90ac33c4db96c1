import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { LOCK_TABLE } from '../../src/db/cluster-lock.ts';
import { connect, transact } from '../../src/db/connection.ts';
import { exclusively } from '../../src/db/dialect.ts';
import { lockSite } from '../../src/forum/site/site.ts';
import { eventually } from '../support/client.ts';
import { freshMysql } from '../support/database.ts';
import { startGalera, statusOf } from '../support/galera.ts';
import type { Mariadb } from '../support/mariadb.ts';
import { useSmtp } from '../support/smtp.ts';
import { agreement } from './agreement.ts';
import { Deployment, SHORT, via } from './deployment.ts';
import { freshness } from './freshness.ts';
import { startLoad } from './load.ts';
import { races } from './races.ts';

describe('two servers that write to different nodes of a Galera cluster', () => {
  const deployment = new Deployment();
  const smtp = useSmtp();
  let nodes: Mariadb[] = [];
  let urls: string[];
  before(async () => {
    nodes = await startGalera();
    const { pathname } = new URL((await freshMysql(nodes[0].url)).url);
    urls = nodes.map((node) => node.url + pathname);
    // Both find the database empty, so this also races their migrations.
    await deployment.start(urls.slice(0, 2));
  });
  after(() => Promise.all([deployment.stop(), ...nodes.map((node) => node.remove())]));

  async function connectTo(t, node: number) {
    const db = await connect(readConfig({ DATABASE_URL: urls[node] }).database);
    t.after(() => db.destroy());
    return db;
  }

  it('takes the schema lock over from a process that died holding it', { skip: SHORT }, async (t) => {
    const db = await connectTo(t, 0);
    await db(LOCK_TABLE).insert({ id: 1, holder: 'dead', beat: 7 });
    const [holder] = await exclusively(db, async () => db(LOCK_TABLE).pluck('holder'));
    assert.notEqual(holder, 'dead');
    assert.deepEqual(await db(LOCK_TABLE), []);
  });

  it('lets staff actions take turns, though a row lock holds on one node only', async (t) => {
    const dbs = [await connectTo(t, 0), await connectTo(t, 1)];
    // Each adds a row only if it sees none, and neither commits before both have looked.
    let looked = 0;
    const addFirst = (db, n) =>
      transact(db, async (trx) => {
        await lockSite(trx);
        const seen = await trx('submissions').where({ outcome: 'first' });
        looked++;
        await eventually(() => looked >= 2);
        if (seen.length === 0) await trx('submissions').insert({ id: n, outcome: 'first', created_at: Date.now() });
      });
    await Promise.all(dbs.map(addFirst));
    assert.equal((await dbs[0]('submissions').where({ outcome: 'first' })).length, 1);
  });

  races(deployment);
  freshness(deployment);
  agreement(deployment, smtp);

  it('stays up and loses nothing when a node and a server are killed under load', async (t) => {
    const [survivor, victim] = deployment.servers;
    const posts = SHORT ? 100 : 1000;
    const load = await startLoad(deployment);
    t.after(load.stop);
    const timed = async (what: string, wait: () => Promise<unknown>) => {
      const began = Date.now();
      await wait();
      t.diagnostic(`${what}: ${Date.now() - began} ms`);
    };
    await timed(`${posts} posts on three nodes`, () => load.progress(posts));

    // The node goes first, so that its server has commits in flight to get wrong.
    await nodes[1].stop('SIGKILL');
    // The other nodes commit nothing until they have agreed that it is gone.
    const topic = { categoryId: deployment.general, title: 'Still here', body: 'Two of three.' };
    const writes = async () => (await deployment.admin.call('POST', '/topics', topic)).status === 201;
    await timed('the pause in writing', () => eventually(writes, 'the cluster to take writes'));
    assert.equal((await via(victim, deployment.admin).get('/healthz')).status, 503);
    await victim.stop('SIGKILL');
    load.servers = [survivor];
    await timed(`${posts} posts on two nodes`, () => load.progress(posts));

    t.diagnostic(await load.verify());
    assert.equal(await statusOf(nodes[2], 'wsrep_cluster_size'), '2');
    const postIds = async (db) => db('posts').orderBy('id').pluck('id');
    assert.deepEqual(await postIds(await connectTo(t, 2)), await deployment.open(({ db }) => postIds(db)));
  });
});
