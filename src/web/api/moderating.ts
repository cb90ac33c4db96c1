import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { rolesInput, setRoles } from '../../forum/accounts/roles.ts';
import { changeTopics, deleteBranch, deletePosts, topicChangeInput } from '../../forum/moderation/bulk.ts';
import { logFilter, readAction, readLog } from '../../forum/moderation/log.ts';
import { mergeInput, mergeTopic, splitBranch, splitInput } from '../../forum/moderation/reshaping.ts';
import * as sanctions from '../../forum/moderation/sanctions.ts';
import { purge, purgeInput, restore, restoreInput } from '../../forum/moderation/trash.ts';
import { undoAction } from '../../forum/moderation/undo.ts';
import { decideAppeal, decisionInput } from '../../forum/review/appeals.ts';
import { settle, verdictInput } from '../../forum/review/verdicts.ts';
import { asIssue } from '../../forum/schema-errors.ts';
import { filterInput } from '../../forum/store/selection.ts';
import { announcementInput, setAnnouncement } from '../../forum/writing/announcements.ts';
import { msg } from '../../text/messages/message.ts';
import { idOf } from '../http/context.ts';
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

const deletion = reasonInput.extend({ filter });

/** A command that answers with its entry in the log. 202 marks those that may still be running. */
function acting<S extends z.ZodType>(
  path: string,
  summary: string,
  input: S,
  command: (trx: Trx, actor: Actor, input: z.output<S>) => Promise<ActionRow>,
): Endpoint {
  return write('post', path, { summary, input, output: shapes.action, status: 202 }, async (trx, { actor }, given) =>
    readAction(trx, actor, (await command(trx, actor, given)).id),
  );
}

function actingOn<S extends z.ZodType>(
  path: string,
  summary: string,
  input: S,
  command: (trx: Trx, actor: Actor, id: number, input: z.output<S>) => Promise<ActionRow>,
): Endpoint {
  return write('post', path, { summary, input, output: shapes.action }, async (trx, ctx, given) =>
    readAction(trx, ctx.actor, (await command(trx, ctx.actor, idOf(ctx), given)).id),
  );
}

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
    sanctions.removeSpammers,
  ),
  acting('/mod/restorations', 'Restore from the trash', restoreInput, restore),
  acting('/mod/purges', 'Purge from the trash, for good', purgeInput, purge),
  acting('/mod/verdicts', 'Approve, delete or dismiss posts in the queue', verdictInput, settle),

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
  actingOn('/mod/topics/:id/merge', 'Merge a topic into another', mergeInput, mergeTopic),
  actingOn('/mod/topics/:id/announcement', 'Set up or take down an announcement', announcementInput, setAnnouncement),
  actingOn('/mod/members/:id/warning', 'Warn a member', sanctions.requiredReasonInput, sanctions.warnMember),
  actingOn('/mod/members/:id/suspension', 'Suspend a member', sanctions.suspensionInput, sanctions.suspendMember),
  actingOn('/mod/members/:id/reinstatement', 'Lift a suspension', reasonInput, sanctions.reinstateMember),
  actingOn('/mod/members/:id/name', 'Rename a member', sanctions.renameInput, sanctions.renameMember),
  actingOn('/mod/members/:id/roles', 'Set a member’s roles', rolesInput, setRoles),
  actingOn('/mod/appeals/:id/decision', 'Grant or deny an appeal', decisionInput, decideAppeal),

  read(
    '/mod/actions',
    { summary: 'Read the log', input: logFilter, output: shapes.list(shapes.action) },
    ({ db, actor }, input) => readLog(db, actor, input),
  ),
  read('/mod/actions/:id', { summary: 'Get an action and its progress', output: shapes.action }, (ctx) =>
    readAction(ctx.db, ctx.actor, idOf(ctx)),
  ),
  actingOn('/mod/actions/:id/undo', 'Undo an action', reasonInput, (trx, actor, id, { reason }) =>
    undoAction(trx, actor, id, reason),
  ),
];
