import assert from 'node:assert/strict';
import { it } from 'node:test';
import { MIGRATIONS } from '../../src/db/migrate.ts';
import { useSmtp } from '../support/smtp.ts';
import { agreement } from './agreement.ts';
import { onBothDatabases, useDeployment } from './deployment.ts';
import { freshness } from './freshness.ts';
import { races } from './races.ts';

// Workers are such processes too, and differ only in sharing a port. With a port each, a test can choose between them.
onBothDatabases('two servers on one database', (fresh) => {
  const smtp = useSmtp();
  const deployment = useDeployment(fresh, 2);

  it('migrate it once and agree on the setup link, having started at the same moment', async () => {
    const applied = await deployment.open(async ({ db }) => db('knex_migrations').orderBy('id').pluck('name'));
    assert.deepEqual(applied, MIGRATIONS);
    const [one, other] = await Promise.all(deployment.servers.map((server) => server.setupLink()));
    assert.equal(new URL(one).pathname, new URL(other).pathname);
  });

  races(deployment);
  freshness(deployment);
  agreement(deployment, smtp);
});

onBothDatabases('two workers of one server', (fresh) => {
  const deployment = useDeployment(fresh, 1, undefined, ['--workers', '2']);

  freshness(deployment);

  it('were both asked for those pages', () => {
    const views = deployment.servers[0].log.filter((line) => line.path?.startsWith('/t/'));
    assert.equal(new Set(views.map((line) => line.pid)).size, 2);
  });
});
