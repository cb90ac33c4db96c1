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

export function prepared<Args extends unknown[], Result>(
  build: (db: Db, ...slots: Slots<Args>) => Query,
): (db: Db, ...args: Args) => Promise<Result> {
  const byDialect = new Map<string, Knex.Sql>();

  function compile(db: Db, count: number): Knex.Sql {
    const slots = Array.from({ length: count }, (_, index) => db.raw('?', [new Argument(index) as never]));
    const compiled = build(db, ...(slots as Slots<Args>)).toSQL();
    byDialect.set(db.client.dialect, compiled);
    return compiled;
  }

  return async (db, ...args) => {
    const { client } = db;
    const compiled = byDialect.get(client.dialect) ?? compile(db, args.length);
    const bindings = compiled.bindings.map((value) => (value instanceof Argument ? args[value.index] : value));
    const connection = await client.acquireConnection();
    try {
      return client.processResponse(await client.query(connection, { ...compiled, bindings }));
    } finally {
      await client.releaseConnection(connection);
    }
  };
}
