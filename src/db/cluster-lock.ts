// On a Galera cluster, GET_LOCK locks only the node that it runs on. Rows reach every node, so we lock with a row.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Db, type Query, transact } from './connection.ts';
import { isDuplicate, isTransient } from './errors.ts';
import { ON_GALERA } from './mysql.ts';

/** It must exist before the first migration, so it is no part of the schema. */
export const LOCK_TABLE = 'cluster_lock';

const BEAT_MS = 1000;
/** Counted, not timed: a long ALTER stalls the whole cluster, and so delays our checks as much as the beats. */
const MISSED_BEATS = 60;

interface Lock {
  holder: string;
  beat: number;
}

/** Runs `work` while no process on another node does. On a single server it simply runs it. */
export async function acrossCluster<T>(db: Db, work: () => Promise<T>): Promise<T> {
  const [galera] = await db.raw(ON_GALERA);
  if (galera.length === 0) return work();
  await db.raw('create table if not exists ?? (id int primary key, holder char(36), beat int)', [LOCK_TABLE]);
  const holder = randomUUID();
  while (!(await take(db, holder))) await outwaitHolder(db);
  const beat = (): Promise<unknown> => write(db, (lock) => lock.where({ holder }).increment('beat')).catch(() => {});
  const heartbeat = setInterval(beat, BEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    await write(db, (lock) => lock.where({ holder }).delete());
  }
}

async function take(db: Db, holder: string): Promise<boolean> {
  try {
    await write(db, (lock) => lock.insert({ id: 1, holder, beat: 0 }));
    return true;
  } catch (error) {
    if (isDuplicate(error) || isTransient(error)) return false;
    throw error;
  }
}

/** Returns when the holder has let go, has shown that it lives, or has been evicted as dead. */
async function outwaitHolder(db: Db): Promise<void> {
  const seen: Lock | undefined = await db(LOCK_TABLE).first('holder', 'beat');
  if (!seen) return;
  for (let missed = 0; missed < MISSED_BEATS; missed++) {
    await sleep(BEAT_MS);
    if (!(await db(LOCK_TABLE).where(seen).first())) return;
  }
  await write(db, (lock) => lock.where(seen).delete());
}

function write(db: Db, change: (lock: Query) => Query): Promise<unknown> {
  return transact(db, async (trx) => change(trx(LOCK_TABLE)));
}
