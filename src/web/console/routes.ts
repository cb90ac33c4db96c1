import { signedIn } from '../../forum/access/actor.ts';
import { isStaff } from '../../forum/access/policy.ts';
import { missing } from '../../forum/refusal.ts';
import { newRouter } from '../http/context.ts';
import { announcements } from './announcements.ts';
import { appeals } from './appeals.ts';
import { blocks } from './blocks.ts';
import { categories } from './categories.ts';
import { defences } from './defences.ts';
import { invitations } from './invitations.ts';
import { log } from './log.ts';
import { mail } from './mail.ts';
import { members } from './members.ts';
import { messageReports } from './message-reports.ts';
import { pages } from './pages.ts';
import { posts } from './posts.ts';
import { queue } from './queue.ts';
import { reasons } from './reasons.ts';
import { roles } from './roles.ts';
import { settings } from './settings.ts';
import { topics } from './topics.ts';
import { trash } from './trash.ts';
import { wordLists } from './word-lists.ts';
import { words } from './words.ts';

export const consoleRoutes = newRouter('/mod');

// Keeps everyone but staff out. Each command and query still checks the permission that it needs.
consoleRoutes.use((ctx, next) => {
  signedIn(ctx.actor);
  if (!isStaff(ctx.actor)) throw missing();
  return next();
});

const controllers = [
  queue,
  messageReports,
  appeals,
  reasons,
  topics,
  posts,
  trash,
  log,
  wordLists,
  words,
  members,
  invitations,
  blocks,
  roles,
  categories,
  announcements,
  pages,
  mail,
  defences,
  settings,
];
for (const add of controllers) add(consoleRoutes);
