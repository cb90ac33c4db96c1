import { existsSync } from 'node:fs';
import { createConnection } from 'mysql2/promise';
import { eventually } from './client.ts';
import { type Mariadb, startMariadb } from './mariadb.ts';
import { freePort } from './ports.ts';

const PROVIDER = '/usr/lib/galera/libgalera_smm.so';

export async function statusOf(node: Mariadb, name: string): Promise<string> {
  const connection = await createConnection(node.url);
  const [[row]] = await connection.query('show global status like ?', [name]).finally(() => connection.end());
  return row.Value;
}

/** Three nodes on loopback. They begin as copies of one cleanly stopped node, so that joining transfers next to nothing. */
export async function startGalera(): Promise<Mariadb[]> {
  if (!existsSync(PROVIDER)) throw new Error('Cannot find Galera: on Debian, "apt-get install galera-4" provides it.');
  const address = async () => `127.0.0.1:${await freePort()}`;
  const peers = [await address(), await address(), await address()];
  const settings = async (peer: string) => [
    '--wsrep-on=ON',
    `--wsrep-provider=${PROVIDER}`,
    `--wsrep-cluster-address=gcomm://${peers}`,
    `--wsrep-node-address=${peer}`,
    `--wsrep-provider-options=gmcast.listen_addr=tcp://${peer};ist.recv_addr=${await address()};gcache.size=32M`,
    '--wsrep-sst-method=rsync',
    `--wsrep-sst-receive-address=${await address()}`,
    '--binlog-format=ROW',
    '--innodb-autoinc-lock-mode=2',
  ];

  // A joining node receives through rsync, which under root would give up its right to write the data folder.
  const runAs = 'mysql';
  const first = await startMariadb({ runAs });
  const nodes = [first];
  try {
    const founding = [...(await settings(peers[0])), '--wsrep-new-cluster'];
    // Having been a cluster of one gives the data the identity that the copies then share.
    await first.stop();
    await first.start(founding);
    await first.stop();
    for (const _ of peers.slice(1)) {
      nodes.push(await startMariadb({ copyOf: first, runAs }));
      await nodes.at(-1).stop();
    }
    for (const [n, node] of nodes.entries()) {
      await node.start(n === 0 ? founding : await settings(peers[n]));
      await eventually(async () => (await statusOf(node, 'wsrep_local_state_comment')) === 'Synced', 'a node to join');
    }
    return nodes;
  } catch (error) {
    await Promise.all(nodes.map((node) => node.remove()));
    throw error;
  }
}
