import { z } from 'zod';
import { authorize } from '../../forum/access/policy.ts';
import { roleInput, saveRole, scopeOf } from '../../forum/accounts/roles.ts';
import { moveCategory, moveInput, previewMove } from '../../forum/admin/category-moves.ts';
import { pageOf } from '../../forum/paging.ts';
import { listRules, removeRule, ruleInput, ruleListing, saveRule } from '../../forum/words/rules.ts';
import { idOf } from '../http/context.ts';
import { actingOn } from './acting.ts';
import { type Endpoint, read, write } from './endpoint.ts';
import * as shapes from './shapes.ts';

const { list, rule } = shapes;

const role = z.object({
  id: z.int(),
  name: z.string(),
  permissions: z.array(z.string()),
  scope: z.array(z.int()).nullable(),
});

const movePreview = z.object({
  effects: z.array(
    z.object({
      kind: z.enum(['gainsReading', 'losesReading', 'gainsModerating', 'losesModerating']),
      who: shapes.worded,
      categories: z.array(z.object({ id: z.int(), name: z.string() })),
    }),
  ),
  shown: z.string(),
});

export const governing: Endpoint[] = [
  read('/mod/words', { summary: 'List word rules', input: ruleListing, output: list(rule) }, ({ db, actor }, input) =>
    listRules(db, actor, input),
  ),
  write(
    'post',
    '/mod/words',
    { summary: 'Add a word rule', input: ruleInput, output: rule, status: 201 },
    (trx, { actor }, input) => saveRule(trx, actor, input),
  ),
  write('delete', '/mod/words/:id', { summary: 'Remove a word rule', output: rule }, (trx, ctx) =>
    removeRule(trx, ctx.actor, idOf(ctx)),
  ),

  read(
    '/mod/categories/:id/move',
    {
      summary: 'Say who would gain or lose by a category’s move',
      input: moveInput.pick({ parentId: true }),
      output: movePreview,
    },
    async (ctx, { parentId }) => previewMove(ctx.actor, idOf(ctx), parentId),
  ),
  actingOn('/mod/categories/:id/move', 'Move a category, with all that is in it', moveInput, moveCategory),

  read('/mod/roles', { summary: 'List roles, all on one page', output: list(role) }, async ({ actor }) => {
    authorize(actor, 'roles');
    return pageOf(actor.site.roles, 1, actor.site.roles.length, Infinity);
  }),
  write(
    'post',
    '/mod/roles',
    { summary: 'Create a role', input: roleInput, output: role, status: 201 },
    async (trx, { actor }, input) => ({
      ...input,
      id: await saveRole(trx, actor, input),
      scope: scopeOf(input),
    }),
  ),
];
