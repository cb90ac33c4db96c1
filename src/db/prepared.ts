// Knex takes longer to build and compile a small query than a database takes to run it. The few queries that
// nearly every request makes are therefore compiled once.
import type { Knex } from 'knex';
import type { Db, Query } from './connection.ts';

/** Stands for an argument while its query is built. */
export type Slot = Knex.Raw;

type Slots<Args> = { [Index in keyof Args]: Slot };

/** What a slot leaves among the compiled bindings, until a call supplies the value. */
class Argument {
  constructor(readonly index: number) {}
}

/** `build` runs once for each dialect and number of arguments. */
export function prepared<Args extends unknown[], Result>(
  build: (db: Db, ...slots: Slots<Args>) => Query,
): (db: Db, ...args: Args) => Promise<Result> {
  const statements = new Map<string, Knex.Sql>();

  function statementFor(db: Db, count: number): Knex.Sql {
    const key = `${db.client.dialect} ${count}`;
    const statement = statements.get(key) ?? build(db, ...(slotsFor(db, count) as Slots<Args>)).toSQL();
    statements.set(key, statement);
    return statement;
  }

  return async (db, ...args) => run(db, withArguments(statementFor(db, args.length), args));
}

function slotsFor(db: Db, count: number): Slot[] {
  return Array.from({ length: count }, (_, index) => db.raw('?', [new Argument(index) as never]));
}

function withArguments(statement: Knex.Sql, args: unknown[]): object {
  const bindings = statement.bindings.map((value) => (value instanceof Argument ? args[value.index] : value));
  return { ...statement, bindings };
}

/** What Knex does with a query once it is compiled. */
async function run<Result>({ client }: Db, statement: object): Promise<Result> {
  const connection = await client.acquireConnection();
  try {
    return client.processResponse(await client.query(connection, statement));
  } finally {
    await client.releaseConnection(connection);
  }
}
