import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Db } from '../../db/connection.ts';

export interface Versions {
  site: number;
  topic: number | undefined;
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
    const query = db('site').select(db.raw('0 as id, version'));
    if (topicIds.size > 0)
      query.unionAll(
        db('topics')
          .whereIn('id', [...topicIds])
          .select('id', 'version'),
      );
    const rows: { id: number; version: number }[] = await query;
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
