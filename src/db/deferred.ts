// One statement for thirty rows costs little more than one for a single row, above all in a full-text index.
import type { Trx } from './connection.ts';

type Write<T> = (trx: Trx, items: T[]) => Promise<void>;

const pending = new WeakMap<Trx, Map<Write<never>, unknown[]>>();

/**
 * Puts a write off until the transaction is about to commit or to begin work of another kind, and then does it for
 * all the items that have gathered. The work that defers it must not read what it writes.
 */
export function deferred<T>(write: Write<T>): (trx: Trx, item: T) => void {
  return (trx, item) => {
    const writes = pending.get(trx) ?? new Map<Write<never>, unknown[]>();
    pending.set(trx, writes.set(write, [...(writes.get(write) ?? []), item]));
  };
}

export async function writeDeferred(trx: Trx): Promise<void> {
  const writes = pending.get(trx) ?? [];
  pending.delete(trx);
  for (const [write, items] of writes) await write(trx, items as never[]);
}
