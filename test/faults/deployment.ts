import assert from 'node:assert/strict';
import { after, before, describe } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import type { Forum } from '../../src/forum/site/forum.ts';
import { folkmoot } from '../support/cli.ts';
import { Person } from '../support/client.ts';
import { freshMysql, freshSqlite } from '../support/database.ts';
import { enrol } from '../support/forum.ts';
import { type Mariadb, startMariadb } from '../support/mariadb.ts';
import { ServerProcess } from '../support/process.ts';

export const SHORT = process.env.FAULTS === 'short';

/** Declares a suite once for each kind of database. MariaDB runs with its own defaults, which are durable. */
export function onBothDatabases(name: string, suite: (fresh: typeof freshSqlite) => void) {
  describe(`${name}, on SQLite`, () => suite(freshSqlite));
  describe(`${name}, on MariaDB`, () => {
    let mariadb: Mariadb;
    before(async () => {
      mariadb = await startMariadb();
    });
    describe('with real servers', () => suite(() => freshMysql(mariadb.url)));
    after(() => mariadb?.remove());
  });
}

/** The same person with the same cookies, whose requests go to another server. */
export function via(server: { url: string }, person: Person): Person {
  return Object.assign(new Person(server.url), person, { root: server.url });
}

/** One forum, served by real processes. */
export class Deployment {
  servers: ServerProcess[] = [];
  admin: Person;
  general: number;
  #made = 0;

  /** Starts a server for each of the URLs, which all lead to one database. */
  async start(databaseUrls: string[], env = {}, args: string[] = []) {
    this.servers = databaseUrls.map((DATABASE_URL) => new ServerProcess({ DATABASE_URL, ...env }, { args }));
    await Promise.all(this.servers.map((server) => server.start()));
    this.admin = await this.open((forum) => enrol(forum, this.servers[0].url, 'quince', 'admin'));
    this.general = await this.category();
    return this;
  }

  stop() {
    return Promise.all(this.servers.map((server) => server.stop('SIGKILL')));
  }

  /** Only ever briefly: while any connection is open, SQLite has no crash to recover from. */
  async open<T>(work: (forum: Forum) => Promise<T>): Promise<T> {
    const forum = await openForum(readConfig(this.servers[0].env));
    try {
      return await work(forum);
    } finally {
      await forum.close();
    }
  }

  /** New members, who use the servers in turn. */
  members(count: number) {
    return this.open(async (forum) => {
      const members: Person[] = [];
      for (let n = 0; n < count; n++)
        members.push(await enrol(forum, this.servers[n % this.servers.length].url, `member${++this.#made}`));
      return members;
    });
  }

  async category(): Promise<number> {
    return (await this.admin.api('POST', '/categories', { name: `Category ${++this.#made}` })).id;
  }

  /** No request met a fault of the forum's own, and `folkmoot check` finds nothing. */
  async assertSound() {
    const log = this.servers.flatMap((server) => server.log);
    const failed = new Set(log.filter((line) => line.status === 500).map((line) => line.id));
    assert.deepEqual(
      log.filter((line) => line.err && failed.has(line.id)).map((line) => line.err),
      [],
    );
    assert.equal(await folkmoot(['check'], this.servers[0].env), 'No problems found.\n');
  }
}

/** A deployment on a database of its own, for all the tests of the enclosing suite. */
export function useDeployment(fresh: typeof freshSqlite, servers = 1, env = () => ({}), args: string[] = []) {
  const deployment = new Deployment();
  let drop: () => Promise<unknown>;
  before(async () => {
    const database = await fresh();
    drop = database.drop;
    await deployment.start(Array(servers).fill(database.url), env(), args);
  });
  after(() => deployment.stop().then(drop));
  return deployment;
}
