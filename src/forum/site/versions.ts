import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Db, Query } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';

export interface Versions {
  site: number;
  topic: number | undefined;
}

type Row = { id: number; version: number };

const siteRow = (db: Db): Query => db('site').select(db.raw('0 as id, version'));

const ofSite = prepared<[], Row[]>(siteRow);

function withTopics(db: Db, ids: number[]): Promise<Row[]> {
  return siteRow(db).unionAll(db('topics').whereIn('id', ids).select('id', 'version'));
}

/**
 * Reads the versions that caches depend on. Requests that arrive together share one query. It starts only after
 * the last of them has arrived, so none of them can miss a write that was acknowledged before it.
 */
export function versionReader(db: Db): (topicId?: number) => Promise<Versions> {
  let next: { topicIds: Set<number>; versions: Promise<Map<number, number>> } | undefined;

  async function readTogether(topicIds: Set<number>): Promise<Map<number, number>> {
    await endOfTurn();
    next = undefined;
    const rows = await (topicIds.size > 0 ? withTopics(db, [...topicIds]) : ofSite(db));
    return new Map(rows.map((row) => [row.id, row.version]));
  }

  return async (topicId) => {
    if (!next) {
      const topicIds = new Set<number>();
      next = { topicIds, versions: readTogether(topicIds) };
    }
    if (topicId) next.topicIds.add(topicId);
    const versions = await next.versions;
    return { site: versions.get(0) ?? 0, topic: topicId && versions.get(topicId) };
  };
}
