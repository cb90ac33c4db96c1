import { randomInt } from 'node:crypto';
import { it } from 'node:test';
import { onBothDatabases, SHORT, useDeployment } from './deployment.ts';
import { startLoad } from './load.ts';

const KILLS = SHORT ? 3 : 50;

onBothDatabases('kill -9 while members post and bulk actions run', (fresh) => {
  const deployment = useDeployment(fresh);

  it(`loses and doubles nothing in ${KILLS} kills, and the jobs finish afterwards`, async (t) => {
    const [server] = deployment.servers;
    const load = await startLoad(deployment);
    t.after(load.stop);
    for (let kill = 0; kill < KILLS; kill++) {
      await load.progress(randomInt(5, 60));
      await server.stop('SIGKILL');
      await server.start();
    }
    await load.progress(20);
    t.diagnostic(await load.verify());
  });
});
