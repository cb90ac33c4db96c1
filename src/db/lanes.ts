// Each commit waits for the disk, and work of one kind tends to want the same locks. What queues up in a lane
// meanwhile therefore shares the next commit, and none of it is acknowledged before that.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Db } from './connection.ts';
import { writeDeferred } from './deferred.ts';
import { isOutage, isTransient } from './errors.ts';
import { commitAlone, type Work } from './transactions.ts';

const MOST_IN_A_COMMIT = 32;
/** A batch that takes longer is probably waiting for a lock that the rest of its queue does not need. */
const PATIENCE_MS = 200;

interface Waiting {
  work: Work<unknown>;
  kind: string | undefined;
  /** It may have spoilt an earlier batch, and now goes by itself. */
  alone?: true;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** SQLite has one lock, and so one lane, in which nothing can overtake. */
export const WHOLE_FILE = 'the whole file';

const lanesOf = new WeakMap<Db, Map<string, Waiting[]>>();

export function commitTogether<T>(db: Db, work: Work<T>, lane: string, kind?: string): Promise<T> {
  const lanes = lanesOf.get(db) ?? new Map<string, Waiting[]>();
  lanesOf.set(db, lanes);

  function enter(...arrivals: Waiting[]): void {
    const queue = lanes.get(lane);
    if (queue) queue.push(...arrivals);
    else void drain(arrivals);
  }

  async function drain(queue: Waiting[]): Promise<void> {
    lanes.set(lane, queue);
    for (await endOfTurn(); queue.length > 0; await endOfTurn()) {
      const batch = commitBatch(db, queue).then((again) => enter(...again));
      await (lane === WHOLE_FILE ? batch : orPatience(batch));
    }
    lanes.delete(lane);
  }

  return new Promise((resolve, reject) => enter({ work, kind, resolve, reject }));
}

function orPatience(batch: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS);
    void batch.then(() => resolve(clearTimeout(timer)));
  });
}

/** Returns the work that must go again. */
async function commitBatch(db: Db, queue: Waiting[]): Promise<Waiting[]> {
  const batch: Waiting[] = [];
  let running: Waiting | undefined;
  try {
    const results = await commitAlone(db, async (trx) => {
      const results: unknown[] = [];
      // Each is admitted only when its turn comes, to include all that arrived while we waited for a lock.
      for (let turn = 0; turn < batch.length || admit(batch, queue); turn++) {
        const next = batch[turn] as Waiting;
        if (!next.kind || next.kind !== batch[turn - 1]?.kind) await writeDeferred(trx);
        running = next;
        results.push(await next.work(trx));
        running = undefined;
      }
      return results;
    });
    for (const [turn, { resolve }] of batch.entries()) resolve(results[turn]);
    return [];
  } catch (error) {
    return afterFailure(batch.length > 0 ? batch : queue.splice(0), error, batch.length > 1, running);
  }
}

function admit(batch: Waiting[], queue: Waiting[]): boolean {
  const [[first], [next]] = [batch, queue];
  if (!next || batch.length === MOST_IN_A_COMMIT || (first && (first.alone || next.alone))) return false;
  batch.push(...queue.splice(0, 1));
  return true;
}

function afterFailure(batch: Waiting[], error: unknown, shared: boolean, culprit: Waiting | undefined): Waiting[] {
  // Its wait for a lock is over, which is no reason to fail the others.
  if (shared && culprit && isTransient(error)) {
    culprit.reject(error);
    return batch.filter((each) => each !== culprit);
  }
  // After an outage it is not known whether the commit happened, so nothing may be done again.
  if (!shared || isOutage(error)) {
    for (const { reject } of batch) reject(error);
    return [];
  }
  // A refusal may have come of a neighbour's writes, which are now rolled back.
  return batch.map((each) => (each === (culprit ?? each) ? { ...each, alone: true } : each));
}
