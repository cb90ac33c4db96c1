import type { Knex } from 'knex';
import * as siteAndMembers from './001-site-and-members.ts';
import * as topicsAndPosts from './002-topics-and-posts.ts';
import * as moderation from './003-moderation.ts';
import * as community from './004-community.ts';
import * as search from './005-search.ts';
import * as imports from './006-imports.ts';
import * as defences from './007-defences.ts';
import * as referents from './008-referents.ts';
import * as finding from './009-finding.ts';
import * as visits from './010-visits.ts';
import * as categoryTree from './011-category-tree.ts';
import * as pollsAnswersBookmarks from './012-polls-answers-bookmarks.ts';
import * as conversations from './013-conversations.ts';
import * as files from './014-files.ts';

/** In order, under names without an extension, so that a checkout and a package record the same ones. */
export const migrations: Record<string, { up(db: Knex): Promise<void> }> = {
  '001-site-and-members': siteAndMembers,
  '002-topics-and-posts': topicsAndPosts,
  '003-moderation': moderation,
  '004-community': community,
  '005-search': search,
  '006-imports': imports,
  '007-defences': defences,
  '008-referents': referents,
  '009-finding': finding,
  '010-visits': visits,
  '011-category-tree': categoryTree,
  '012-polls-answers-bookmarks': pollsAnswersBookmarks,
  '013-conversations': conversations,
  '014-files': files,
};
