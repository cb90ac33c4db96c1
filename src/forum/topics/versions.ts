import type { Db } from '../../db/connection.ts';

/** Everything that a guest's page of a topic depends on, in one read. */
export async function versionsOf(db: Db, topicId: number): Promise<{ site: number; topic: number | null }> {
  return db('site').first(db.raw('version as site, (select version from topics where id = ?) as topic', [topicId]));
}
