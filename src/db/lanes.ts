// Each commit waits for the disk. Work that arrives meanwhile queues in a lane and shares the next commit, and none
// of it is acknowledged before that commit.

import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Db, Trx } from './connection.ts';
import { deferredWritesFailed } from './deferred.ts';
import { isOutage, isTransient } from './errors.ts';
import { commitAlone, type Work } from './transactions.ts';

const MOST_IN_A_COMMIT = 32;
/** A batch that takes longer is probably waiting for a lock that the rest of its queue does not need. */
const OVERTAKE_AFTER_MS = 200;

/** SQLite has one write lock, so all its work goes in this lane, and no batch can overtake another. */
export const SQLITE_LANE = 'sqlite';

/** One caller's work, and the means to answer that caller. */
interface Task {
  work: Work<unknown>;
  /** It may be why an earlier batch failed, so it now gets a transaction to itself. */
  alone: boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Batch {
  tasks: Task[];
  /** The task whose work has begun and not ended. */
  running?: Task;
}

/** A lane has a queue only while it is being drained. */
const queuesOf = new WeakMap<Db, Map<string, Task[]>>();

export function commitTogether<T>(db: Db, work: Work<T>, lane: string): Promise<T> {
  return new Promise((resolve, reject) => joinLane(db, lane, [{ work, alone: false, resolve, reject }]));
}

function joinLane(db: Db, lane: string, tasks: Task[]): void {
  if (tasks.length === 0) return;
  const queues = queuesOf.get(db) ?? new Map<string, Task[]>();
  queuesOf.set(db, queues);
  const queue = queues.get(lane);
  if (queue) {
    queue.push(...tasks);
    return;
  }
  queues.set(lane, tasks);
  void drain(db, lane, tasks, () => queues.delete(lane));
}

async function drain(db: Db, lane: string, queue: Task[], onEmpty: () => void): Promise<void> {
  // Waiting for the end of the turn lets in the requests that have already arrived.
  await endOfTurn();
  while (queue.length > 0) {
    const committed = commitBatch(db, queue).then((retries) => joinLane(db, lane, retries));
    await (lane === SQLITE_LANE ? committed : waitAtMost(OVERTAKE_AFTER_MS, committed));
    await endOfTurn();
  }
  onEmpty();
}

function waitAtMost(ms: number, event: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    void event.then(() => resolve(clearTimeout(timer)));
  });
}

/** Commits tasks from the head of the queue and answers them. Returns those that must be tried again. */
async function commitBatch(db: Db, queue: Task[]): Promise<Task[]> {
  const batch: Batch = { tasks: [] };
  try {
    const results = await commitAlone(db, (trx) => runBatch(trx, batch, queue));
    for (const [index, task] of batch.tasks.entries()) task.resolve(results[index]);
    return [];
  } catch (error) {
    const neverBegan = batch.tasks.length === 0;
    return neverBegan ? rejectAll(queue.splice(0), error) : afterFailure(batch, error);
  }
}

/** After a deadlock this runs again, and then begins with the tasks that the batch already has. */
async function runBatch(trx: Trx, batch: Batch, queue: Task[]): Promise<unknown[]> {
  const results: unknown[] = [];
  for (;;) {
    // A task joins only when its turn comes, so that all that arrived while we waited for a lock are included.
    batch.running = batch.tasks[results.length] ?? admitNext(batch, queue);
    if (!batch.running) return results;
    try {
      results.push(await batch.running.work(trx));
    } catch (error) {
      // The deferred writes belong to earlier tasks.
      if (deferredWritesFailed(trx)) batch.running = undefined;
      throw error;
    }
  }
}

function admitNext({ tasks }: Batch, queue: Task[]): Task | undefined {
  const next = queue[0];
  if (!next || tasks.length === MOST_IN_A_COMMIT) return undefined;
  const wouldShare = tasks.length > 0;
  if (wouldShare && (next.alone || tasks[0]?.alone)) return undefined;
  queue.shift();
  tasks.push(next);
  return next;
}

/** Rejects the tasks that cannot go on, and returns the others. */
function afterFailure({ tasks, running }: Batch, error: unknown): Task[] {
  if (tasks.length === 1) return rejectAll(tasks, error);
  // One task gave up waiting for a lock, which is no reason to fail the others.
  if (running && isTransient(error)) {
    running.reject(error);
    return tasks.filter((task) => task !== running);
  }
  // After an outage it is not known whether the commit happened, so nothing may be done again.
  if (isOutage(error)) return rejectAll(tasks, error);
  // Even a refused task gets another try: a neighbour's writes, now rolled back, may have caused the refusal.
  const suspects = running ? [running] : tasks;
  for (const task of suspects) task.alone = true;
  return tasks;
}

function rejectAll(tasks: Task[], error: unknown): [] {
  for (const task of tasks) task.reject(error);
  return [];
}
