import type { Config } from '../../../config/environment.ts';
import { connect } from '../../db/connection.ts';
import { migrate } from '../../db/migrate.ts';
import type { Forum } from '../site/forum.ts';
import type { Site } from '../site/site.ts';
import { loadSite } from '../site/site.ts';
import { readVersions } from '../site/versions.ts';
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
