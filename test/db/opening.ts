import type { TestContext } from 'node:test';
import { readConfig } from '../../config/environment.ts';
import { connect } from '../../src/db/connection.ts';
import { openForum } from '../../src/forum/runtime/open.ts';
import { freshDatabase } from '../support/database.ts';

/** A connection to a database without tables, both of which end with the test. */
export async function emptyDatabase(t: TestContext, fresh = freshDatabase) {
  const { url, drop } = await fresh();
  const config = readConfig({ DATABASE_URL: url });
  const db = await connect(config.database);
  t.after(() => db.destroy().then(drop));
  return { url, config, db };
}

export async function emptyForum(t: TestContext, fresh = freshDatabase) {
  const { url, drop } = await fresh();
  const forum = await openForum(readConfig({ DATABASE_URL: url }));
  t.after(() => forum.close().then(drop));
  return { ...forum, url };
}
