import type { Config } from '../../../config/environment.ts';
import type { Db } from '../../db/connection.ts';
import type { Site } from './site.ts';

/** An open forum: its database, and this process's copy of the site. */
export interface Forum {
  config: Config;
  db: Db;
  /** The site, at least as new as `version`, which by default is read now. Never call it inside a transaction. */
  site(version?: number): Promise<Site>;
  /** The site as last read, for pages that must show while the database is away. */
  lastKnownSite(): Site;
  close(): Promise<void>;
}
