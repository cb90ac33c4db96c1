// One statement for thirty rows costs little more than one for a single row, above all in a full-text index.
import type { Trx } from './connection.ts';

type Write<T> = (trx: Trx, items: T[]) => Promise<void>;

export interface Deferred<T> {
  add(trx: Trx, item: T): void;
  /** Added, and not yet written. */
  pending(trx: Trx): readonly T[];
}

const writesOf = new WeakMap<Trx, Map<Write<never>, unknown[]>>();

/**
 * Puts a write off until the transaction is about to commit or to begin work of another kind, and then does it for
 * all the items that have gathered. Until then, queries do not see it.
 */
export function deferred<T>(write: Write<T>): Deferred<T> {
  const pending = (trx: Trx): T[] => (writesOf.get(trx)?.get(write) ?? []) as T[];
  return {
    pending,
    add(trx, item) {
      writesOf.set(trx, (writesOf.get(trx) ?? new Map()).set(write, [...pending(trx), item]));
    },
  };
}

export async function writeDeferred(trx: Trx): Promise<void> {
  const writes = writesOf.get(trx) ?? [];
  writesOf.delete(trx);
  for (const [write, items] of writes) await write(trx, items as never[]);
}
