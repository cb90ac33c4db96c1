import type { Db } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import { together } from '../../db/together.ts';

export interface Versions {
  site: number;
  /** It moves with the topic's posts, and with its votes. */
  topic: number | undefined;
}

/** Select this with another query, and the request need not call `readVersions`. */
export const SITE_VERSION = '(select version from site) as site_version';

/** No topic has this id. */
const SITE = 0;

const versionRows = together(
  prepared<number[], { id: number; version: number }[]>((db, ...ids) =>
    db('site')
      .select(db.raw(`${SITE} as id, version`))
      .unionAll(db('topics').whereIn('id', ids).select('id', db.raw('version + poll_version'))),
  ),
);

/** The versions that caches depend on. */
export async function readVersions(db: Db, topicId = SITE): Promise<Versions> {
  const rows = await versionRows(db, topicId);
  const versionOf = (id: number): number | undefined => rows.find((row) => row.id === id)?.version;
  return { site: versionOf(SITE) ?? 0, topic: topicId === SITE ? undefined : versionOf(topicId) };
}
