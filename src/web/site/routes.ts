import { newRouter } from '../context.ts';
import { browsing } from './browsing.ts';
import { crawlers } from './crawlers.ts';
import { editing } from './editing.ts';
import { inbox } from './inbox.ts';
import { joining } from './joining.ts';
import { members } from './members.ts';
import { posting } from './posting.ts';
import { reacting } from './reacting.ts';
import { recovery } from './recovery.ts';
import { search } from './search.ts';
import { security } from './security.ts';
import { settings } from './settings.ts';
import { signingIn } from './signing-in.ts';
import { topics } from './topics.ts';
import { uploads } from './uploads.ts';

export const siteRoutes = newRouter();

// A slug matches anything, so the routes with a fixed word in its place come before `browsing` and `topics`.
const subjects = [
  crawlers,
  posting,
  editing,
  reacting,
  browsing,
  topics,
  search,
  members,
  inbox,
  uploads,
  joining,
  signingIn,
  recovery,
  settings,
  security,
];
for (const add of subjects) add(siteRoutes);
