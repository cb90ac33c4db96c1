import type { Config } from '../../config/environment.ts';
import { connect, type Db } from '../db/connection.ts';
import { migrate } from '../db/migrate.ts';
import { loadSite, type Site } from './site/site.ts';
import { readVersions } from './site/versions.ts';

/** An open forum: its database, and this process's copy of the site. */
export interface Forum {
  config: Config;
  db: Db;
  /** The site as of now, or of a version that was just read. Never call it inside a transaction. */
  site(version?: number): Promise<Site>;
  /** The site as last read, for pages that must show while the database is away. */
  lastKnownSite(): Site;
  close(): Promise<void>;
}

export async function openForum(config: Config): Promise<Forum> {
  const db = await connect(config.database);
  let current: Site;
  let loading: Promise<Site> | undefined;
  try {
    await migrate(db, config.database);
    current = await loadSite(db, config);
  } catch (error) {
    await db.destroy();
    throw error;
  }

  async function site(version?: number): Promise<Site> {
    const wanted = version ?? (await readVersions(db)).site;
    while (current.version < wanted) {
      loading ??= loadSite(db, config, current).finally(() => {
        loading = undefined;
      });
      current = await loading;
    }
    return current;
  }

  return { config, db, site, lastKnownSite: () => current, close: () => db.destroy() };
}
