import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { output } from '../support/cli.ts';
import { freshSqlite } from '../support/database.ts';
import { useDeployment } from './deployment.ts';
import { startLoad } from './load.ts';
import { health, sendAgain, sendInVain } from './refused.ts';

describe('SQLite with no room to write', () => {
  const deployment = useDeployment(freshSqlite);

  // Unlike a small file system, a limit on the size of files needs no privilege, and can be lifted again.
  const limitFiles = (bytes) => output(['prlimit', `--pid=${deployment.servers[0].pid}`, `--fsize=${bytes}:`]);

  it('refuses posts with 503 and keeps their text, can still be read, and returns by itself', async (t) => {
    const { admin, general } = deployment;
    const [reader] = await deployment.members(1);
    const topic = await admin.startTopic(general, 'Still readable');
    const form = await admin.get(`/p/${topic.firstPostId}/reply`);
    const load = await startLoad(deployment);
    t.after(load.stop);
    await load.progress(30);

    await limitFiles(20_000);
    const refused = await sendInVain(form);
    const [readable, healthStatus] = [await reader.get(`/t/${topic.id}`), await health(reader)];
    await limitFiles('unlimited');

    assert.match(readable.text, /Still readable/);
    assert.equal(healthStatus, 503);
    await sendAgain(refused);
    await load.progress(30);
    t.diagnostic(await load.verify());
  });
});
