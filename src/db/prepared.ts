// Knex takes longer to build and compile a small query than a database takes to run it. The few queries that
// nearly every request makes are therefore compiled once.
import type { Knex } from 'knex';
import type { Db, Query } from './connection.ts';

/** Stands for an argument while its query is built. */
export type Slot = Knex.Raw;

type Slots<Args> = { [Index in keyof Args]: Slot };

class Argument {
  constructor(readonly index: number) {}
}

/** `build` runs once for each dialect and number of arguments. */
export function prepared<Args extends unknown[], Result>(
  build: (db: Db, ...slots: Slots<Args>) => Query,
): (db: Db, ...args: Args) => Promise<Result> {
  const forms = new Map<string, Knex.Sql>();

  function compile(db: Db, count: number): Knex.Sql {
    const key = `${db.client.dialect} ${count}`;
    const slot = (_: unknown, index: number): Slot => db.raw('?', [new Argument(index) as never]);
    const compiled = forms.get(key) ?? build(db, ...(Array.from({ length: count }, slot) as Slots<Args>)).toSQL();
    forms.set(key, compiled);
    return compiled;
  }

  return async (db, ...args) => {
    const { client } = db;
    const compiled = compile(db, args.length);
    const bindings = compiled.bindings.map((value) => (value instanceof Argument ? args[value.index] : value));
    const connection = await client.acquireConnection();
    try {
      return client.processResponse(await client.query(connection, { ...compiled, bindings }));
    } finally {
      await client.releaseConnection(connection);
    }
  };
}
