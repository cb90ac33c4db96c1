// Turns a row of the route table into a request, by one kind of reader, on things made for the purpose.
import { before } from 'node:test';
import { dataTables } from '../../../src/db/schema.ts';
import { routers } from '../../../src/web/app.ts';
import type { Person } from '../../support/client.ts';
import { onMysql } from '../../support/database.ts';
import { PASSING_TABLES, type TestForum } from '../../support/forum.ts';
import { encode } from '../../support/visitor.ts';
import { forumIsIdle } from '../idle.ts';

export const READERS = ['guest', 'member', 'suspended', 'neighbour', 'moderator', 'admin'] as const;

export type Reader = (typeof READERS)[number];

// A neighbour moderates, announces and reads the log, but only in a category that no row touches.
export const everyone: Reader[] = [...READERS];
export const signedIn = everyone.slice(1);
export const contributors = signedIn.filter((reader) => reader !== 'suspended');
export const staff: Reader[] = ['neighbour', 'moderator', 'admin'];
export const moderators: Reader[] = ['moderator', 'admin'];
export const admins: Reader[] = ['admin'];
export const nobody: Reader[] = [];

/** Makes something for one request, such as a post to delete. */
export type Prop = (stage: Stage, person: Person) => unknown;

interface Notes {
  /** Tells apart the rows of one route. */
  when?: string;
  /** The request uses up the account or its sign-in, so each reader is cast afresh. */
  final?: true;
  /** A refusal besides 401, 403 and 404. */
  refusal?: number;
}

/** Methods and path; who is let through; and valid input, which also fills the path's parameters. */
export type Row = [routes: string, allowed: Reader[], input?: Record<string, unknown>, notes?: Notes];

export interface Case extends Notes {
  method: string;
  pattern: string;
  allowed: Reader[];
  input: Record<string, unknown>;
}

export function casesOf(rows: Row[], prefix = ''): Case[] {
  return rows.flatMap(([routes, allowed, input = {}, notes]) => {
    const methods = routes.split(' ');
    const pattern = (prefix + methods.pop()).replace(/(?<=.)\/$/, '');
    return methods.map((method) => ({ method, pattern, allowed, input, ...notes }));
  });
}

export const routeOf = ({ method, pattern }: Pick<Case, 'method' | 'pattern'>) => `${method} ${pattern}`;
export const titleOf = (each: Case) => routeOf(each) + (each.when ? `, ${each.when}` : '');

export const servedRoutes = routers
  .flatMap((router) => router.stack)
  .flatMap(({ methods, path }) => methods.map((method) => ({ method, pattern: String(path) })))
  .filter(({ method }) => method !== 'HEAD');

export interface Prepared {
  method: string;
  path: string;
  fields: Record<string, unknown>;
}

export class Stage {
  /** Writes what the readers act on. */
  author: Person;
  /** Categories: a private one, and the neighbour's. */
  vault: number;
  nextDoor: number;
  #cast = new Map<Reader, Person>();
  #tokens = new Map<string, string>();
  #serial = 0;
  #fingerprinting: string;
  #last: { writes: number; prints: object };

  constructor(public forum: TestForum) {}

  async open() {
    this.author = await this.forum.member();
    this.vault = await this.forum.category('Vault', { private: true });
    this.nextDoor = await this.forum.category('Next door');
    await this.forum.admin.api('POST', '/mod/words', { pattern: 'holdme', action: 'hold' });
    await this.forum.settings({ publicLog: true });
  }

  unique(stem: string) {
    return `${stem}${++this.#serial}`;
  }

  async cast(reader: Reader, afresh = false): Promise<Person> {
    if (afresh || reader === 'guest') return this.#recruit(reader);
    if (!this.#cast.has(reader)) this.#cast.set(reader, await this.#recruit(reader));
    return this.#cast.get(reader);
  }

  async #recruit(reader: Reader) {
    const { forum } = this;
    if (reader === 'guest') return forum.guest();
    if (reader === 'neighbour') return forum.staff(['moderate', 'announce', 'log'], [this.nextDoor]);
    const person = await forum.member(undefined, reader === 'admin' || reader === 'moderator' ? reader : undefined);
    if (reader === 'suspended') await forum.admin.act(`/members/${person.id}/suspension`, { reason: 'Rude' });
    return person;
  }

  async prepare({ method, pattern, input }: Case, person: Person): Promise<Prepared> {
    const fields = await this.#make(input, person);
    const path = pattern.replace('{/:slug}', '').replace(/:(\w+)/g, (_, name) => {
      const value = fields[name];
      delete fields[name];
      return encodeURIComponent(value);
    });
    if (method === 'POST' && !isApi(path)) fields._csrf = await this.#tokenOf(person);
    return { method, path, fields };
  }

  async #make(value, person: Person) {
    if (typeof value === 'function') return value(this, person);
    if (typeof value !== 'object') return value;
    const made = Array.isArray(value) ? [] : {};
    for (const [name, each] of Object.entries(value)) made[name] = await this.#make(each, person);
    return made;
  }

  async #tokenOf(person: Person) {
    const session = person.cookies.get('folkmoot');
    if (!session) return person.token();
    if (!this.#tokens.has(session)) this.#tokens.set(session, await person.token());
    return this.#tokens.get(session);
  }

  /** Stands for `forum.snapshot()`, in one query. These tests take thousands. */
  async fingerprints() {
    const { db } = this.forum;
    await forumIsIdle(this.forum);
    // SQLite counts its connection's writes, and most refusals make none.
    const { writes } = onMysql ? { writes: Number.NaN } : await db.first(db.raw('total_changes() as writes'));
    if (writes === this.#last?.writes) return this.#last.prints;
    this.#fingerprinting ??= (await dataTables(db))
      .filter(({ name }) => !PASSING_TABLES.test(name))
      .map(({ name, columns }) => {
        const cells = columns.filter((column) => column !== 'turn').map((column) => `quote(\`${column}\`)`);
        const row = `concat_ws(',', ${cells})`;
        return `(select ${onMysql ? `sum(crc32(${row}))` : `group_concat(${row})`} from ${name}) as ${name}`;
      })
      .join();
    this.#last = { writes, prints: await db.first(db.raw(this.#fingerprinting)) };
    return this.#last.prints;
  }
}

export function useStage(forum: TestForum) {
  const stage = new Stage(forum);
  before(() => stage.open());
  return stage;
}

export const isApi = (path: string) => path.startsWith('/api/');

export async function send(person: Person, { method, path, fields }: Prepared, init = {}) {
  const bearer = isApi(path) && person.apiToken && { authorization: `Bearer ${person.apiToken}` };
  if (method === 'POST' && path.endsWith('/files')) {
    const headers = {
      ...bearer,
      'folkmoot-token': encodeURIComponent(String(fields._csrf).toWellFormed()),
      ...init.headers,
    };
    return answerOf(
      await person.request(
        `${path}?${encode({ name: isApi(path) && typeof fields.name === 'object' ? JSON.stringify(fields.name) : fields.name })}`,
        {
          method,
          body: 'Sow in May',
          ...init,
          headers,
        },
      ),
    );
  }
  const hasFile = Object.values(fields).some((value) => value instanceof Blob);
  const body = method === 'GET' ? undefined : isApi(path) ? JSON.stringify(fields) : encode(fields, hasFile);
  const query = method === 'GET' ? `?${encode(fields)}`.replace(/\?$/, '') : '';
  const response = await person.request(path + query, {
    method,
    body,
    ...init,
    headers: { ...bearer, ...init.headers },
  });
  return answerOf(response);
}

async function answerOf(response: Response) {
  return { status: response.status, headers: response.headers, text: await response.text() };
}
