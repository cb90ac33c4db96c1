// Writes that are put off so that one statement can serve many requests. One INSERT of thirty rows costs little more
// than one of a single row, above all in a full-text index.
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
  failed?: true;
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
      if (handlesAhead.has(trx) || trx.isCompleted()) {
        throw new Error('A write cannot be deferred from aheadOfDeferred, from a deferred write, or after the commit.');
      }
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
    state.writing.catch(() => {
      state.failed = true;
    });
  }
  await state.writing;
}

/** Whether a statement failed because of the deferred writes that it waited for, and not by its own fault. */
export function deferredWritesFailed(trx: Trx): boolean {
  return unwrittenOf.get(trx)?.failed ?? false;
}

/** Before COMMIT or ROLLBACK, which must not wait for anything. What is still unwritten is dropped. */
export function stopDeferring(trx: Trx): void {
  trx.client.query = aheadOfDeferred(trx).client.query;
  unwrittenOf.delete(trx);
}

function startDeferring(trx: Trx): Unwritten {
  const { client } = trx;
  const run = client.query;
  const state = { items: new Map(), ahead: handleRunning(client, run) };
  // Built, raw and prepared statements all pass through here.
  client.query = async (...statement: unknown[]) => {
    await writeDeferred(trx);
    return run.apply(client, statement);
  };
  // These two do not, and would miss the writes.
  client.stream = client.transaction = () => {
    throw new Error('A transaction that has deferred a write can use neither streams nor savepoints.');
  };
  unwrittenOf.set(trx, state);
  return state;
}

/** A second handle on the client's transaction, whose statements go straight to `run`. */
function handleRunning(client: Knex.Client, run: Knex.Client['query']): Trx {
  const handle = makeKnex(Object.create(client, { query: { value: run } })) as Trx;
  handle.isTransaction = true;
  handlesAhead.add(handle);
  return handle;
}
