import { z } from 'zod';
import { refreshed } from '../../forum/access/actor.ts';
import {
  createInvitation,
  invitationInput,
  listInvitations,
  revokeInvitation,
} from '../../forum/accounts/invitations.ts';
import { defencesForm, defencesOf, editDefences } from '../../forum/admin/defences.ts';
import { whereaboutsOf } from '../../forum/moderation/addresses.ts';
import {
  blockInput,
  blockRange,
  forecastBlock,
  liftBlock,
  listBlocks,
  rangeInput,
} from '../../forum/moderation/blocks.ts';
import { holdInput, holdNewcomers } from '../../forum/moderation/holding.ts';
import { readAction } from '../../forum/moderation/log.ts';
import { reasonInput } from '../../forum/moderation/sanctions.ts';
import { parse } from '../../forum/refusal.ts';
import { isHoldingAll } from '../../forum/store/newcomers.ts';
import { idOf } from '../http/context.ts';
import { acting, actingOn } from './acting.ts';
import type { Endpoint } from './endpoint.ts';
import { read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const { action, author, list, paged, time } = shapes;
const int = z.int();

const defences = z.object({
  firstDayTopics: int,
  firstDayReplies: int,
  holdRepeats: z.boolean(),
  confirmFirst: z.boolean(),
  hideAfterReports: int,
  rulesPageId: int.nullable(),
  addressDays: int,
  remindAfterHours: int,
  undoDays: int,
});

const invitation = z.object({
  id: int,
  note: z.string(),
  author: author.nullable(),
  places: int,
  taken: int,
  url: z.string().nullable().meta({ description: 'Null once it no longer works.' }),
  createdAt: time,
  expiresAt: time,
});

const seenThere = z.object({
  accounts: z.array(author).meta({ description: 'Up to 50, the most lately seen.' }),
  total: int,
});

const whereabouts = z.object({
  addresses: z.array(z.object({ address: z.string(), seenAt: time, blocked: z.boolean() })),
  related: seenThere,
});

const block = z.object({
  id: int,
  cidr: z.string(),
  reason: z.string(),
  author: author.nullable(),
  createdAt: time,
  endsAt: time.nullable(),
});

export const defending: Endpoint[] = [
  read('/mod/defences', { summary: 'Get the settings against spam and abuse', output: defences }, async ({ actor }) =>
    defencesOf(actor),
  ),
  write(
    'patch',
    '/mod/defences',
    {
      summary: 'Change some of those settings',
      input: defences.extend({ acceptAfresh: z.boolean() }).partial().strict(),
      output: defences,
    },
    async (trx, ctx, changes) => {
      const actor = await refreshed(trx, ctx.actor);
      const input = parse(defencesForm, { ...defencesOf(actor), ...changes });
      await editDefences(trx, actor, input);
      return input;
    },
  ),

  read(
    '/mod/hold',
    { summary: 'See until when everything from newcomers is held', output: z.object({ until: time.nullable() }) },
    async ({ actor: { site } }) => ({
      until: isHoldingAll(site) ? site.settings.holdAllUntil : null,
    }),
  ),
  write(
    'put',
    '/mod/hold',
    { summary: 'Hold everything from newcomers for some hours', input: holdInput, output: action },
    async (trx, { actor }, input) => readAction(trx, actor, (await holdNewcomers(trx, actor, input)).id),
  ),

  read(
    '/mod/invitations',
    { summary: 'List invitations', input: paged, output: list(invitation) },
    ({ db, actor }, { page }) => listInvitations(db, actor, page),
  ),
  write(
    'post',
    '/mod/invitations',
    { summary: 'Make an invitation', input: invitationInput, output: invitation, status: 201 },
    (trx, { actor }, input) => createInvitation(trx, actor, input),
  ),
  actingOn('/mod/invitations/:id/revocation', 'Take an invitation back', z.object({}), revokeInvitation),

  read(
    '/mod/members/:id/addresses',
    { summary: 'List a member’s network addresses, and the related accounts', output: whereabouts },
    (ctx) => whereaboutsOf(ctx.db, ctx.actor, idOf(ctx)),
  ),
  read(
    '/mod/blocks',
    { summary: 'List blocked addresses', input: paged, output: list(block) },
    ({ db, actor }, { page }) => listBlocks(db, actor, page),
  ),
  read(
    '/mod/blocks/preview',
    {
      summary: 'See whom a block would hit',
      input: rangeInput,
      output: seenThere.extend({ cidr: z.string(), local: z.boolean() }),
    },
    ({ db, actor }, input) => forecastBlock(db, actor, input),
  ),
  acting('/mod/blocks', 'Block an address or a range', blockInput, blockRange),
  actingOn('/mod/blocks/:id/lifting', 'Lift a block', reasonInput, liftBlock),
];
