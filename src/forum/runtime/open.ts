import type { Config } from '../../../config/environment.ts';
import { connect } from '../../db/connection.ts';
import { migrate } from '../../db/migrate.ts';
import { ENGLISH } from '../../text/messages/language.ts';
import { accountListener } from '../notifying/accounts.ts';
import { conversationListener } from '../notifying/conversations.ts';
import { decisionListener } from '../notifying/decisions.ts';
import { postListener } from '../notifying/posts.ts';
import type { Forum } from '../site/forum.ts';
import type { Site } from '../site/site.ts';
import { loadSite } from '../site/site.ts';
import { readVersions } from '../site/versions.ts';

/** All who hear of what commands record. */
const LISTENERS = [postListener, decisionListener, accountListener, conversationListener];

export async function openForum(config: Config, language = ENGLISH): Promise<Forum> {
  const installation = { config, language, listeners: LISTENERS };
  const db = await connect(config.database);
  let current: Site;
  let loading: Promise<Site> | undefined;
  try {
    await migrate(db, config.database);
    current = await loadSite(db, installation);
  } catch (error) {
    await db.destroy();
    throw error;
  }

  async function site(version?: number): Promise<Site> {
    const wanted = version ?? (await readVersions(db)).site;
    while (current.version < wanted) {
      loading ??= loadSite(db, installation, current).finally(() => {
        loading = undefined;
      });
      current = await loading;
    }
    return current;
  }

  return { config, db, site, lastKnownSite: () => current, close: () => db.destroy() };
}
