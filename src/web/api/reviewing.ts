import { z } from 'zod';
import { readAction } from '../../forum/moderation/log.ts';
import { reasonsInput, savedReasons, saveReasons } from '../../forum/moderation/reasons.ts';
import { readAppeals } from '../../forum/review/appeals.ts';
import { backlogsOf } from '../../forum/review/backlog.ts';
import { decideAppeal, decideAppeals, decisionInput, decisionsInput } from '../../forum/review/decisions.ts';
import { messageVerdictInput, readMessageReports, settleMessage } from '../../forum/review/message-reports.ts';
import { queueListing, readQueue } from '../../forum/review/queue.ts';
import { admissionInput, decideRegistrations, readRegistrations } from '../../forum/review/registrations.ts';
import { settle, verdictInput } from '../../forum/review/verdicts.ts';
import { acting, actingOn } from './acting.ts';
import type { Endpoint } from './endpoint.ts';
import { read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const { action, author, list, paged, time } = shapes;

const queueItem = z.object({
  id: z.int().meta({ description: 'The id of the post.' }),
  title: z.string(),
  html: z.string(),
  poll: z.array(z.string()).meta({ description: 'The question and the options of its poll, or empty.' }),
  tags: z.array(z.string()),
  droppedTags: z.array(z.string()).meta({ description: 'Tags that it had when it was reported, and has no longer.' }),
  held: z.boolean(),
  withdrawn: z.boolean().meta({ description: 'Its author has deleted it since it was reported.' }),
  reported: z
    .array(z.object({ revision: z.int(), title: z.string().nullable(), html: z.string(), poll: z.array(z.string()) }))
    .meta({ description: 'The post as it was reported, where it has been edited since.' }),
  edit: z
    .array(z.object({ text: z.string(), change: z.enum(['added', 'removed']).nullable() }))
    .nullable()
    .meta({ description: 'What approving its held edit would change.' }),
  matches: z.array(
    z.object({ pattern: z.string(), action: z.string(), before: z.string(), match: z.string(), after: z.string() }),
  ),
  author: author.optional(),
  reasons: z.array(z.object({ kind: z.string(), note: shapes.worded, reporter: author.nullable(), createdAt: time })),
});

const reportedMessage = z.object({
  id: z.int(),
  title: z.string().nullable(),
  html: z.string(),
  author: author.optional(),
  createdAt: time,
  reasons: z.array(z.object({ note: z.string(), reporter: author.nullable(), createdAt: time })),
});

const appeal = z.object({
  id: z.int(),
  body: z.string(),
  appellant: author.optional(),
  action: action.optional(),
  bystander: z.boolean().meta({ description: 'They only replied. Granting brings back those topics whole.' }),
  widening: z.object({ count: z.int() }).nullable().meta({ description: 'Granting needs `widen`.' }),
  createdAt: time,
});

const applicant = author.extend({
  joinedAt: time,
  evades: z
    .object({ member: author, until: time.nullable(), actionId: z.int().nullable() })
    .nullable()
    .meta({ description: 'The suspended account whose mailbox this one uses.' }),
});

const backlog = z.object({ count: z.int(), since: time.nullable() });
const savedReasonList = z.object({ reasons: z.array(z.string()) });

export const reviewing: Endpoint[] = [
  read(
    '/mod/backlog',
    {
      summary: 'Count what waits',
      output: z.object({
        posts: backlog,
        privateMessages: backlog,
        messages: backlog.meta({ description: 'From the contact form.' }),
        registrations: backlog,
        appeals: backlog,
      }),
    },
    ({ db, actor }) => backlogsOf(db, actor),
  ),

  read(
    '/mod/queue',
    { summary: 'List the review queue', input: queueListing, output: list(queueItem) },
    ({ db, actor }, input) => readQueue(db, actor, input),
  ),
  write(
    'post',
    '/mod/verdicts',
    {
      summary: 'Approve, delete or dismiss posts in the queue',
      input: verdictInput,
      output: action.extend({ sanctionId: z.int().nullable() }),
      status: 202,
    },
    async (trx, { actor }, input) => {
      const settled = await settle(trx, actor, input);
      return { ...(await readAction(trx, actor, settled.action.id)), sanctionId: settled.sanction?.id ?? null };
    },
  ),

  read(
    '/mod/message-reports',
    { summary: 'List reported private messages', input: paged, output: list(reportedMessage) },
    ({ db, actor }, { page }) => readMessageReports(db, actor, page),
  ),
  actingOn(
    '/mod/messages/:id/verdict',
    'Delete a reported private message, or dismiss its reports',
    messageVerdictInput,
    settleMessage,
  ),

  read(
    '/mod/registrations',
    { summary: 'List accounts that wait for approval', input: paged, output: list(applicant) },
    ({ db, actor }, { page }) => readRegistrations(db, actor, page),
  ),
  acting('/mod/registration-decisions', 'Approve or decline accounts', admissionInput, decideRegistrations),

  read(
    '/mod/appeals',
    { summary: 'List open appeals', input: paged, output: list(appeal) },
    ({ db, actor }, { page }) => readAppeals(db, actor, page),
  ),
  actingOn('/mod/appeals/:id/decision', 'Grant or deny an appeal', decisionInput, decideAppeal),
  write(
    'post',
    '/mod/appeal-decisions',
    {
      summary: 'Grant or deny several appeals',
      input: decisionsInput,
      output: z.object({
        actionIds: z.array(z.int()),
        passedOver: z.array(z.object({ id: z.int(), detail: shapes.worded })),
      }),
      status: 202,
    },
    async (trx, { actor }, input) => {
      const { actions, passedOver } = await decideAppeals(trx, actor, input);
      return { actionIds: actions.map((each) => each.id), passedOver };
    },
  ),

  read('/mod/reasons', { summary: 'List the saved reasons', output: savedReasonList }, async ({ actor }) => ({
    reasons: savedReasons(actor.site),
  })),
  write(
    'put',
    '/mod/reasons',
    { summary: 'Replace the saved reasons', input: reasonsInput, output: savedReasonList },
    async (trx, { actor }, input) => ({ reasons: await saveReasons(trx, actor, input) }),
  ),
];
