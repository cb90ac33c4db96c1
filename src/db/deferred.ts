// Writes that are put off so that one statement can serve many requests. One for thirty rows costs little more than
// one for a single row, above all in a full-text index.
import { createRequire } from 'node:module';
import type { Knex } from 'knex';
import type { Trx } from './connection.ts';

const makeKnex: (client: Knex.Client) => Knex = createRequire(import.meta.url)('knex/lib/knex-builder/make-knex.js');

type Write<T> = (trx: Trx, items: T[]) => Promise<void>;

export interface Deferred<T> {
  add(trx: Trx, item: T): void;
  /** Added, and not yet written. */
  unwritten(trx: Trx): readonly T[];
}

interface Unwritten {
  items: Map<Write<never>, unknown[]>;
  /** The same transaction, whose statements do not wait for these writes. */
  ahead: Trx;
  /** Once this has failed it stays failed, so the transaction cannot commit even if its work caught the error. */
  writing?: Promise<void>;
}

const unwrittenOf = new WeakMap<Trx, Unwritten>();
const handlesAhead = new WeakSet<Trx>();

/**
 * Gathers items, and calls `write` with all of them just before the transaction's next statement or its commit.
 * No query can therefore miss them, unless it asks to with `aheadOfDeferred`.
 */
export function deferred<T>(write: Write<T>): Deferred<T> {
  const unwritten = (trx: Trx): T[] => (unwrittenOf.get(trx)?.items.get(write) ?? []) as T[];
  return {
    unwritten,
    add(trx, item) {
      if (handlesAhead.has(trx)) throw new Error('A write cannot be deferred ahead of the deferred writes.');
      (unwrittenOf.get(trx) ?? startDeferring(trx)).items.set(write, [...unwritten(trx), item]);
    },
  };
}

/** The transaction, for a statement that needs none of its deferred writes and so lets more of them gather. */
export function aheadOfDeferred(trx: Trx): Trx {
  return unwrittenOf.get(trx)?.ahead ?? trx;
}

export async function writeDeferred(trx: Trx): Promise<void> {
  const state = unwrittenOf.get(trx);
  if (!state) return;
  const { items, ahead, writing: earlier } = state;
  if (items.size > 0) {
    state.items = new Map();
    state.writing = (async () => {
      await earlier;
      for (const [write, gathered] of items) await write(ahead, gathered as never[]);
    })();
  }
  await state.writing;
}

/** Before COMMIT or ROLLBACK, which must not wait for anything. What is still unwritten is dropped. */
export function stopDeferring(trx: Trx): void {
  trx.client.query = aheadOfDeferred(trx).client.query;
  unwrittenOf.delete(trx);
}

/** Every statement passes through its transaction's client, whether it was built, raw or prepared. */
function startDeferring(trx: Trx): Unwritten {
  const { client } = trx;
  const run = client.query;
  client.query = async (...statement: unknown[]) => {
    await writeDeferred(trx);
    return run.apply(client, statement);
  };
  const ahead = Object.assign(makeKnex(Object.create(client, { query: { value: run } })), { isTransaction: true });
  const state = { items: new Map(), ahead: ahead as Trx };
  handlesAhead.add(state.ahead);
  unwrittenOf.set(trx, state);
  return state;
}
