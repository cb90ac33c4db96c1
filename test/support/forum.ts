import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before } from 'node:test';
import { pino } from 'pino';
import { readConfig } from '../../config/environment.ts';
import { transact } from '../../src/db/connection.ts';
import { tableNames } from '../../src/db/dialect.ts';
import { operator } from '../../src/forum/access/actor.ts';
import { hashPassword } from '../../src/forum/accounts/passwords.ts';
import { createMember } from '../../src/forum/accounts/registration.ts';
import { startSession } from '../../src/forum/accounts/sessions.ts';
import { issueToken } from '../../src/forum/accounts/tokens.ts';
import { findProblems } from '../../src/forum/integrity/check.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import type { Forum } from '../../src/forum/site/forum.ts';
import { storeSettings } from '../../src/forum/site/site.ts';
import { recount } from '../../src/forum/store/tallies.ts';
import { startServer } from '../../src/web/server.ts';
import { Person } from './client.ts';
import { freshDatabase } from './database.ts';
import { freePort } from './ports.ts';

export const PASSWORD = 'correct horse battery';
/** What merely reading or trying leaves behind. */
export const PASSING_TABLES = /^(post_search|sessions|addresses|rate_limits|topic_reads|post_reads)/;
const hash = hashPassword(PASSWORD);

/** A member made directly, who is signed in at `root` and holds an API token. `newcomer` makes them untrusted. */
export async function enrol(forum: Forum, root: string, name: string, role?: 'admin' | 'moderator' | 'newcomer') {
  const person = Object.assign(new Person(root), { name, email: `${randomUUID().slice(0, 8)}@example.org` });
  const [actor, account, key] = [
    operator(await forum.site()),
    { name, email: person.email, hash: await hash },
    randomUUID(),
  ];
  await transact(forum.db, async (trx) => {
    const { id } = await createMember(trx, actor, account, role === 'newcomer' ? undefined : role);
    if (role === 'newcomer') await trx('members').where({ id }).update({ trusted: 0 });
    await startSession(trx, key, { memberId: id, data: JSON.stringify({ memberId: id }), device: 'Test' });
    Object.assign(person, { id, apiToken: await issueToken(trx, id, 'api', { label: 'Test' }) });
  });
  person.cookies.set('folkmoot', key);
  return person;
}

/** A forum served over real HTTP from this process, on a database of its own. */
export class TestForum {
  url: string;
  env: Record<string, string>;
  forum: Forum;
  /** What the server logged at level error. */
  errors = [];
  admin: Person;
  /** The id of an ordinary category. */
  general: number;
  #stop;
  #made = 0;

  get db() {
    return this.forum.db;
  }

  /** With `bare`, it has neither admin nor category, as after a first start. */
  async start(env = {}, { bare = false, language = undefined } = {}) {
    const database = await freshDatabase();
    const port = await freePort();
    this.env = {
      DATABASE_URL: database.url,
      PORT: String(port),
      RATE_LIMITS: 'off',
      ...(typeof env === 'function' ? env(port) : env),
    };
    this.forum = await openForum(readConfig(this.env), language);
    this.url = `http://127.0.0.1:${port}${this.forum.config.address.base}`;
    const server = await startServer(
      this.forum,
      pino({ level: 'error' }, { write: (line) => this.errors.push(JSON.parse(line)) }),
    );
    this.#stop = async () => {
      await server.stop();
      await this.forum.close();
      await database.drop();
    };
    if (bare) return this;
    this.admin = await this.member('quince', 'admin');
    this.general = await this.category('General');
    return this;
  }

  /** Whatever a test did, the forum must have met no fault and be consistent after it. */
  async stop() {
    try {
      assert.deepEqual(
        this.errors.map((line) => line.err?.stack ?? line),
        [],
      );
      assert.deepEqual(await findProblems(this.db), []);
    } finally {
      await this.#stop();
    }
  }

  guest() {
    return new Person(this.url);
  }

  member(name = `member${++this.#made}`, role?: 'admin' | 'moderator' | 'newcomer') {
    return enrol(this.forum, this.url, name, role);
  }

  /** Registers through the pages, and returns whoever is then signed in, with the page that they got. */
  async register(name = `joiner${++this.#made}`, fields = {}, { path = '/register', headers = {} } = {}) {
    const person = Object.assign(this.guest(), {
      name,
      email: fields.email ?? `${randomUUID().slice(0, 8)}@example.org`,
      headers,
    });
    const page = await person.post(path, { name, email: person.email, password: PASSWORD, ...fields });
    const row = await this.db('members').where({ name }).first();
    if (row)
      Object.assign(person, { id: row.id, apiToken: await transact(this.db, (trx) => issueToken(trx, row.id, 'api')) });
    return Object.assign(person, { page });
  }

  /** Moves a time of some rows back, as if that long had passed. */
  async age(table: string, where: object, ms: number, column = 'created_at') {
    await this.db(table).where(where).decrement(column, ms);
    if (table !== 'posts') return;
    const topicIds = await this.db('posts').where(where).distinct().pluck('topic_id');
    await transact(this.db, (trx) => recount(trx, topicIds));
  }

  /** A member with a new role of their own. */
  async staff(permissions: string[], categoryIds: number[] = []) {
    const person = await this.member();
    const role = await this.admin.api('POST', '/mod/roles', { name: `Role ${person.id}`, permissions, categoryIds });
    await this.admin.act(`/members/${person.id}/roles`, { roleIds: [role.id] });
    return Object.assign(person, { roleId: role.id });
  }

  async category(name = `Category ${++this.#made}`, more = {}): Promise<number> {
    return (await this.admin.api('POST', '/categories', { name, ...more })).id;
  }

  settings(changes) {
    return transact(this.db, (trx) => storeSettings(trx, changes));
  }

  /** Every row that lasts. Compare two to show that nothing changed. */
  async snapshot() {
    const tables = (await tableNames(this.db)).filter((table) => !PASSING_TABLES.test(table));
    return Object.fromEntries(
      await Promise.all(
        tables.map(async (table) => [
          table,
          (await this.db(table)).map(({ turn, ...row }) => JSON.stringify(row)).sort(),
        ]),
      ),
    );
  }
}

/** One forum for all the tests of the enclosing suite. */
export function useForum(env = {}, options = {}) {
  const forum = new TestForum();
  before(() => forum.start(env, options));
  after(() => forum.stop());
  return forum;
}
