import { newRouter } from '../http/context.ts';
import { announcements } from './announcements.ts';
import { bookmarks } from './bookmarks.ts';
import { categories } from './categories.ts';
import { contact } from './contact.ts';
import { conversations } from './conversations.ts';
import { crawlers } from './crawlers.ts';
import { edits } from './edits.ts';
import { emoji } from './emoji.ts';
import { files } from './files.ts';
import { home } from './home.ts';
import { inbox } from './inbox.ts';
import { log } from './log.ts';
import { members } from './members.ts';
import { pages } from './pages.ts';
import { polls } from './polls.ts';
import { posts } from './posts.ts';
import { recovery } from './recovery.ts';
import { registration } from './registration.ts';
import { replies } from './replies.ts';
import { search } from './search.ts';
import { security } from './security.ts';
import { sessions } from './sessions.ts';
import { settings } from './settings.ts';
import { tags } from './tags.ts';
import { threads } from './threads.ts';
import { topics } from './topics.ts';
import { unread } from './unread.ts';
import { uploads } from './uploads.ts';

export const publicRoutes = newRouter();

// `crawlers` comes first, or `feed.atom` would be taken for the slug of a category or a topic.
const controllers = [
  crawlers,
  home,
  categories,
  topics,
  threads,
  posts,
  replies,
  edits,
  polls,
  bookmarks,
  tags,
  announcements,
  unread,
  search,
  members,
  inbox,
  conversations,
  pages,
  log,
  contact,
  uploads,
  files,
  emoji,
  registration,
  sessions,
  recovery,
  settings,
  security,
];
for (const add of controllers) add(publicRoutes);
