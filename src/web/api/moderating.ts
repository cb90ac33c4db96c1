import { z } from 'zod';
import { rolesInput, setRoles } from '../../forum/accounts/roles.ts';
import { changeTopics, deleteBranch, deletePosts, topicChangeInput } from '../../forum/moderation/bulk.ts';
import { branchLockInput, setBranchLock, setSlowMode, slowModeInput } from '../../forum/moderation/calming.ts';
import { logFilter, readAction, readLog } from '../../forum/moderation/log.ts';
import { listParts, partListing } from '../../forum/moderation/parts.ts';
import { mergeInput, mergeTopic, splitBranch, splitInput } from '../../forum/moderation/reshaping.ts';
import * as sanctions from '../../forum/moderation/sanctions.ts';
import { removeSpammers } from '../../forum/moderation/spammers.ts';
import { listTrash, purge, purgeInput, restore, restoreInput, trashListing } from '../../forum/moderation/trash.ts';
import { undoAction, undoInput } from '../../forum/moderation/undo.ts';
import { mapPage } from '../../forum/paging.ts';
import { asIssue } from '../../forum/schema-errors.ts';
import { filterInput } from '../../forum/store/selection.ts';
import { announcementInput, setAnnouncement } from '../../forum/writing/announcements.ts';
import { msg } from '../../text/messages/message.ts';
import { idOf } from '../http/context.ts';
import { acting, actingOn } from './acting.ts';
import { type Endpoint, read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const { reasonInput } = sanctions;

// Strict, because a misspelt or empty criterion would otherwise widen a deletion.
const filter = z.preprocess((given, context) => {
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === '' || value === null || (Array.isArray(value) && value.length === 0)) {
      context.addIssue({
        code: 'custom',
        path: [name],
        message: asIssue(msg('filter.emptyCriterion', { name })),
      });
    }
  }
  return given;
}, z.strictObject(filterInput.shape));

const trashed = z.object({
  id: z.int(),
  title: z.string(),
  excerpt: z.string(),
  categoryId: z.int(),
  author: shapes.author,
  actionId: z.int(),
  reason: z.string(),
  deletedAt: shapes.time,
});

const deletion = reasonInput.extend({ filter });

export const moderating: Endpoint[] = [
  acting('/mod/topic-deletions', 'Delete the topics that match a filter', deletion, (trx, actor, input) =>
    changeTopics(trx, actor, { ...input, verb: 'delete' }),
  ),
  acting(
    '/mod/topic-changes',
    'Move, lock, unlock, pin or unpin the topics that match a filter',
    topicChangeInput.extend({ filter }),
    changeTopics,
  ),
  acting('/mod/post-deletions', 'Delete the posts that match a filter', deletion, deletePosts),
  acting(
    '/mod/spam-removals',
    'Suspend accounts and delete all that they wrote',
    sanctions.membersInput,
    removeSpammers,
  ),
  read(
    '/mod/trash',
    { summary: 'Search the trash', input: trashListing, output: shapes.list(trashed) },
    async ({ db, actor }, input) =>
      mapPage(await listTrash(db, actor, input), (row) => ({
        ...row,
        categoryId: row.category.id,
        excerpt: shapes.unmarked(row.excerpt),
      })),
  ),
  acting('/mod/restorations', 'Restore from the trash', restoreInput, restore),
  acting('/mod/purges', 'Purge from the trash, for good', purgeInput, purge),

  actingOn('/mod/posts/:id/branch-deletion', 'Delete a post and all beneath it', reasonInput, deleteBranch),
  write(
    'post',
    '/mod/posts/:id/split',
    {
      summary: 'Split a branch into a new topic',
      input: splitInput,
      output: shapes.action.extend({ topicId: z.int() }),
    },
    async (trx, ctx, input) => {
      const { action, topicId } = await splitBranch(trx, ctx.actor, idOf(ctx), input);
      return { ...(await readAction(trx, ctx.actor, action.id)), topicId };
    },
  ),
  actingOn('/mod/posts/:id/branch-lock', 'Lock or unlock a post and all beneath it', branchLockInput, setBranchLock),
  actingOn('/mod/topics/:id/slow-mode', 'Set or end slow mode', slowModeInput, setSlowMode),
  actingOn('/mod/topics/:id/merge', 'Merge a topic into another', mergeInput, mergeTopic),
  actingOn('/mod/topics/:id/announcement', 'Set up or take down an announcement', announcementInput, setAnnouncement),
  actingOn('/mod/members/:id/warning', 'Warn a member', sanctions.requiredReasonInput, sanctions.warnMember),
  actingOn('/mod/members/:id/suspension', 'Suspend a member', sanctions.suspensionInput, sanctions.suspendMember),
  actingOn(
    '/mod/members/:id/reinstatement',
    'Lift a suspension',
    sanctions.reinstatementInput,
    sanctions.reinstateMember,
  ),
  actingOn('/mod/members/:id/name', 'Rename a member', sanctions.renameInput, sanctions.renameMember),
  actingOn('/mod/members/:id/roles', 'Set a member’s roles', rolesInput, setRoles),

  read(
    '/mod/actions',
    { summary: 'Read the log', input: logFilter, output: shapes.list(shapes.action) },
    ({ db, actor }, input) => readLog(db, actor, input),
  ),
  read('/mod/actions/:id', { summary: 'Get an action and its progress', output: shapes.action }, (ctx) =>
    readAction(ctx.db, ctx.actor, idOf(ctx)),
  ),
  actingOn('/mod/actions/:id/undo', 'Undo an action, or one member’s part of it', undoInput, undoAction),
  read(
    '/mod/actions/:id/members',
    { summary: 'List whose part of an action can be undone', input: partListing, output: shapes.list(shapes.author) },
    (ctx, input) => listParts(ctx.db, ctx.actor, idOf(ctx), input),
  ),
];
